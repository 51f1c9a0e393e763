using System.Numerics;

namespace SphereMpc.Tests.Plants;

public class PlantTests
{
    [Fact]
    public void A_shorted_generator_settles_at_its_closed_form_torque()
    {
        var machine = new MachineParameters { Resistance = 2 };
        var plant = new ConverterPlant(new(), new MachineOnShaft(new SynchronousMachine(machine, machine.Magnetics.PreferredCurrent(-20)), new HeldShaft(1125)));
        double speed = 3 * 1125 * Math.PI / 30;
        var current = new Complex(0, -speed * machine.Flux) / new Complex(2, speed * machine.Inductance);

        Assert.Equal(1.5 * 3 * machine.Flux * current.Imaginary, After(plant, 0.3, [0, 0, 0])["machine_torque_nm"], 1e-5);
    }

    [Fact]
    public void A_leg_on_the_upper_rail_rings_the_upper_capacitor_alone()
    {
        var plant = new ConverterPlant(new(), new RlGrid(new() { Resistance = 0, Voltage = 1e-9 }, 0));

        var end = After(plant, 0.004, [1, 0, 0]);

        // The loop is one phase in series with the other two in parallel.
        double upper = 350 * Math.Cos(0.004 / Math.Sqrt(1.5 * 0.02 * 1100e-6));
        Assert.Equal(upper + 350, end["dc_voltage_v"], 1e-4);
        Assert.Equal(upper - 350, end["dc_imbalance_v"], 1e-4);
    }

    [Fact]
    public void Shaft_work_is_grid_energy_plus_losses_plus_storage()
    {
        var trace = Turbine.Run(0.2, parameters: Turbine.Idle with { Shaft = Turbine.Idle.Shaft with { Friction = 0.01 } });
        double Speed(int row) => trace["machine_speed_rpm"][row] * Math.PI / 30;
        double Squares(string side, int row) => "abc".Sum(phase => Math.Pow(trace[$"{side}_i{phase}_a"][row], 2));
        double Integral(Func<int, double> power) => Enumerable.Range(1, trace.Time.Length - 1).Sum(row => (power(row - 1) + power(row)) / 2) * trace.Time[1];
        double Stored(int row) => (0.005 * Speed(row) * Speed(row)) + (0.0095 * Squares("machine", row)) + (0.01 * Squares("grid", row))
            + (1100e-6 / 4 * (Math.Pow(trace["dc_voltage_v"][row], 2) + Math.Pow(trace["dc_imbalance_v"][row], 2)));

        double work = Integral(row => 20 * Speed(row));
        double spent = Integral(row => trace["grid_p_w"][row] + (0.1379 * Squares("machine", row)) + (0.156 * Squares("grid", row)) + (0.01 * Speed(row) * Speed(row)));

        Assert.Equal(work, spent + Stored(trace.Time.Length - 1) - Stored(0), 1e-4 * work);
        Assert.InRange(trace.Summarize().EnergyErrorPercent!.Value, 0, 0.01);
    }

    [Fact]
    public void The_rotor_gives_the_rated_torque_at_its_best_speed()
    {
        var rotor = new RotorParameters();

        Assert.Equal(1125, rotor.BestSpeedRpm(14), 1.0);
        Assert.Equal(20, rotor.Torque(1125 * Math.PI / 30, 14), 0.1);
        Assert.Equal(8.1, Enumerable.Range(0, 200).MaxBy(tenths => rotor.PowerCoefficient(tenths / 10.0 / rotor.Radius, 1)) / 10.0);
    }

    [Theory]
    [InlineData(-1, 2)]
    [InlineData(0.5, 3)]
    [InlineData(1, 10)]
    [InlineData(9, 6)]
    public void A_profile_ramps_steps_and_holds(double time, double value) => Assert.Equal(value, new Profile((0, 2), (1, 4), (1, 10), (2, 6)).At(time));

    private static Dictionary<string, double> After(ConverterPlant plant, double time, double[] positions)
    {
        var integrator = new RungeKutta(plant);
        integrator.Advance(0, time, positions);
        var values = new double[plant.Signals.Count];
        plant.Observe(time, integrator.State, values);
        return plant.Signals.Zip(values).ToDictionary(pair => pair.First.Name, pair => pair.Second);
    }
}
