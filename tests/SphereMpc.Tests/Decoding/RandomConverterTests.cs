using SphereMpc.Tests.SystemTests;
using static System.FormattableString;

namespace SphereMpc.Tests.Decoding;

/// <summary>The lattice search's bounds on every kind of plant that it takes, in closed loop against the sphere decoder.</summary>
public class RandomConverterTests
{
    private const int Steps = 30;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 24)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Grids_of_two_to_five_levels(int seed)
    {
        Draw draw = new(seed);
        double inductance = draw.Spread(1e-3, 0.03), loss = draw.Spread(1e-4, 0.1);

        draw.Check("grid-rl", 750 / inductance, Invariant(
            $"grid.inductance_h={inductance} grid.resistance_ohm={loss * inductance / draw.Period} reference.active_power_w={draw.Step(3000, -3000)}"));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Salient_machines(int seed)
    {
        Draw draw = new(100 + seed);
        double direct = draw.Spread(0.005, 0.05), quadrature = direct * draw.Spread(0.4, 5), loss = draw.Spread(1e-4, 0.08);

        draw.Check("pmsm-drive", 540 / Math.Max(direct, quadrature), Invariant(
            $"machine.inductance_h={direct} machine.quadrature_inductance_h={quadrature} machine.resistance_ohm={loss * Math.Min(direct, quadrature) / draw.Period} ")
            + Invariant($"simulation.start=steady reference.speed_rpm={draw.Spread(100, 1500)} shaft.torque_nm=-3 ")
            + $"reference.torque_source=reference reference.torque_nm={draw.Step(3, -draw.Spread(0.1, 10))}");
    }

    /// <summary>A rotor of high resistance couples the flux to the current far more strongly than a real one.</summary>
    [Theory]
    [MemberData(nameof(Seeds))]
    public void Induction_machines(int seed)
    {
        Draw draw = new(200 + seed);
        double leakage = draw.Spread(0.05, 0.15);

        draw.Check("mv-drive", 1.93 * 100 * Math.PI / (2 * leakage), Invariant(
            $"machine.stator_leakage_pu={leakage} machine.rotor_leakage_pu={leakage} machine.rotor_resistance_pu={draw.Spread(0.005, 0.2)} ")
            + Invariant($"shaft.speed_pu={draw.Spread(0.2, 1)} reference.torque_pu={draw.Step(0.5, -draw.Spread(0.01, 1))}"));
    }

    private sealed class Draw(int seed)
    {
        private readonly Random random = new(seed);

        public double Period { get; } = 20e-6 * (1 + (seed % 7));

        public double Spread(double low, double high) => low * Math.Pow(high / low, random.NextDouble());

        public string Step(double from, double to) => Invariant($"[[{Steps * Period / 2},{from}],[{Steps * Period / 2},{to}]]");

        /// <summary>The rate is that of the current, in the error's unit, with the link's whole voltage across the inductance.</summary>
        public void Check(string scenario, double rate, string plant)
        {
            int levels = 2 + (seed % 4), horizon = random.Next(7, levels == 3 ? 8 : 10);
            double penalty = Math.Pow(rate * Period / 3, 2) * Spread(0.02, 3);
            string link = levels == 3 ? "dc_link.midpoint=floating dc_link.capacitance_f=1 controller.candidates=5" : $"dc_link.levels={levels}";
            var setup = Runs.Build(Invariant(
                $"{scenario} {plant} {link} controller.horizon={horizon} controller.sampling_period_s={Period} controller.switching_penalty={penalty} ")
                + $"controller.max_level_step={random.Next(1, levels)} rig.delay_samples={random.Next(2)} "
                + $"controller.discretization={(random.Next(2) == 0 ? "exact" : "euler")}");

            Assert.NotEqual(0, ((SequentialMpc)setup.Controller).Plan.SecondStage.Planners[0].LatticeClasses);
            Exactness.Check(setup.Plant, setup.Controller, setup.Options with { Duration = Steps * Period }, SearchMethod.Fast);
        }
    }
}
