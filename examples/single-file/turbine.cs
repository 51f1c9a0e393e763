// The paper's wind turbine at a horizon of 10 steps: dotnet run examples/single-file/turbine.cs
#:project ../../src/SphereMpc/SphereMpc.csproj
#:property PublishAot=false

using SphereMpc;

var plant = new WindTurbine(WindTurbineParameters.Paper);
var controller = new SequentialMpc(plant.Parameters, new() { Horizon = 10, Candidates = 4 });
var trace = Simulator.Run(plant, controller, duration: 0.5);
Console.WriteLine($"Generator current THD: {trace.Summarize().Machine!.ThdPercent:F2} %");
