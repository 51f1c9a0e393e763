using FlyingCapacitor;
using SphereMpc;
using SphereMpc.Studies;

// A three-level flying-capacitor converter gives 10 kW to a 400 V grid. Two of its capacitors start 40 V from their 375 V.
const double Duration = 0.3, SettlingTime = 0.1, PeakCurrent = 20.4, MostError = 7.5;
Circuit circuit = new(LinkVoltage: 750, GridVoltage: 326.6, FrequencyHz: 50, ResistanceOhm: 0.1, InductanceH: 0.008, CapacitanceF: 470e-6);
MpcOptions options = new() { Horizon = 3, Candidates = 32, SwitchingPenalty = 1, SamplingPeriod = 50e-6 };
ConverterOnGrid plant = new(circuit, initialVoltages: [335, 375, 415]);
SequentialMpc plain = SequentialMpc.Of([new CurrentLaw(circuit, PeakCurrent, balance: null)], options);
SequentialMpc balancing = SequentialMpc.Of([new CurrentLaw(circuit, PeakCurrent, new CapacitorBalance(circuit, toleratedError: 3))], options);
SimulationOptions run = new(Duration) { SettlingTime = SettlingTime };

// With a folder, and "single" if that is the precision, it exports the controller as C and as an FMU.
if (args is [string folder, ..])
{
    ControllerExport export = new("flying-capacitor", plant, balancing, run) { Precision = args is [_, "single"] ? Precision.Single : Precision.Double };
    foreach (string warning in export.WriteC(folder).Concat(export.WriteFmu(folder)))
        Console.Error.WriteLine($"warning: {warning}");
    return 0;
}

Trace without = Simulator.Run(plant, plain, run), with = Simulator.Run(plant, balancing, run);
Console.WriteLine("Second stage   Capacitors' peak error   Current THD   Switching");
Print("without", without);
Print("with", with);
if (PeakError(with) <= MostError)
    return 0;
Console.Error.WriteLine($"The capacitors are not balanced: their error is more than {MostError} V.");
return 1;

void Print(string name, Trace trace)
{
    GridFigures grid = trace.Summarize().Grid!;
    Console.WriteLine($"{name,-12}   {PeakError(trace),20:0.0} V   {grid.ThdPercent,9:0.00} %   {grid.SwitchingHz,6:0} Hz");
}

double PeakError(Trace trace) => "abc".Max(phase => Enumerable.Range(0, trace.Time.Length)
    .Where(row => trace.Time[row] >= SettlingTime)
    .Max(row => Math.Abs(trace[$"flying_v{phase}_v"][row] - circuit.BalancedVoltage)));
