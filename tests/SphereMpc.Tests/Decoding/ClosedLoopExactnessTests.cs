namespace SphereMpc.Tests.Decoding;

/// <summary>Every list that the fast controller makes in closed loop, against another search of the same problem.</summary>
public class ClosedLoopExactnessTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 48)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Random_turbines_get_the_lists_of_the_plain_search(int seed) => CheckRandomTurbine(new Random(seed), 1 + (seed % 3), SearchMethod.Paper, 120);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Longer_horizons_get_the_lists_of_the_sphere_decoder(int seed) => CheckRandomTurbine(new Random(1000 + seed), 4 + (seed % 4), SearchMethod.Fast, 40);

    [Fact]
    public void A_torque_reversal_at_ten_steps_gets_the_lists_of_the_sphere_decoder()
    {
        var plant = new WindTurbine(new() { Shaft = new() { Drive = ShaftDrive.FixedSpeed } });
        var reversal = new MachineControl { TorqueSource = TorqueSource.Reference, Torque = new((0.0005, -20), (0.0005, 20)) };

        Exactness.Check(plant, new SequentialMpc(plant.Parameters, new() { Horizon = 10 }, reversal), new(0.003), SearchMethod.Fast);
    }

    private static void CheckRandomTurbine(Random random, int horizon, SearchMethod yardstick, int steps)
    {
        double Spread(double low, double high) => low * Math.Pow(high / low, random.NextDouble());
        bool Sometimes() => random.Next(3) == 0;
        double period = Spread(20e-6, 400e-6), duration = steps * period;
        double Resistance(double inductance) => inductance / period * Spread(1e-4, Sometimes() ? 0.6 : 0.05);
        (double stator, double filter) = (Spread(0.004, 0.04), Spread(0.004, 0.04));
        var plant = new WindTurbine(new()
        {
            Machine = new() { Inductance = stator, Resistance = Resistance(stator) },
            Grid = new() { Inductance = filter, Resistance = Resistance(filter) },
            Shaft = Sometimes() ? Turbine.Idle.Shaft : new() { InitialSpeedRpm = Spread(100, 2000), InitialMachineTorque = -5 },
            DcLink = new() { Capacitance = 4000e-6, InitialImbalance = Spread(0.1, 30) },
        });
        var options = new MpcOptions
        {
            Horizon = horizon,
            Candidates = random.Next(1, 11),
            SamplingPeriod = period,
            SwitchingPenalty = Math.Pow(233 * period / stator, 2) * Spread(0.01, Sometimes() ? 3000 : 3),
            MaxLevelStep = random.Next(1, 3),
            Balancing = Sometimes() ? Balancing.Band : Balancing.Sequential,
            Discretization = Sometimes() ? Discretization.Exact : Discretization.Euler,
        };
        var grid = new GridControl
        {
            Error = horizon <= 4 && Sometimes() ? GridError.Power : GridError.Current,
            LinkVoltage = Sometimes() ? new((0, 700), (duration / 2, 300)) : null,
            ReactivePower = new((duration / 2, 0), (duration / 2, Spread(100, 5000))),
        };
        Exactness.Check(plant, new SequentialMpc(plant.Parameters, options, grid: grid), new(duration), yardstick);
    }
}
