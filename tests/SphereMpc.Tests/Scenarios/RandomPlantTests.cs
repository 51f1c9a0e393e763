using SphereMpc.Studies;
using SphereMpc.Tests.SystemTests;
using static System.FormattableString;

namespace SphereMpc.Tests.Scenarios;

/// <summary>Plausible plants from 10 W to 15 MW, with only their physical data, must track within 3 % with no warning.</summary>
public class RandomPlantTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 20)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_synchronous_machine(int seed)
    {
        Plant plant = new(seed);
        double torque = plant.Sign * plant.Torque;
        string shaft = seed % 2 == 0
            ? Invariant($"shaft.drive = 'fixed-speed'\nreference = {{ torque_source = 'reference', torque_nm = {torque}, speed_rpm = {plant.Rpm} }}")
            : Invariant($"shaft = {{ inertia_kg_m2 = {plant.Inertia}, torque_nm = {-torque} }}\nreference.speed_rpm = {plant.Rpm}");

        plant.Check("pmsm-drive", $"{plant.Magnets()}\n{plant.SuppliedLink}\n{shaft}", ("machine_torque_nm", torque), ("machine_speed_rpm", plant.Rpm));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_turbine(int seed)
    {
        Plant plant = new(100 + seed);
        double capacitance = 4 * plant.Spread(0.005, 0.05) * plant.Power / Math.Pow(plant.Link, 2);

        plant.Check(
            "wind-turbine",
            Invariant($"{plant.Magnets()}\ndc_link = {{ voltage_v = {plant.Link}, capacitance_f = {capacitance} }}\n{plant.Grid(50)}\n")
                + Invariant($"shaft = {{ inertia_kg_m2 = {plant.Inertia}, torque_nm = {plant.Torque} }}\nreference.speed_rpm = {plant.Rpm}"),
            ("machine_torque_nm", -plant.Torque),
            ("dc_voltage_v", plant.Link));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void An_induction_machine(int seed)
    {
        Plant plant = new(200 + seed, 30, 200);
        double leakage = plant.Spread(0.05, 0.13), loss = plant.Loss, torque = 0.8 * plant.Sign * plant.Torque;

        plant.Check(
            "mv-drive",
            Invariant($"ratings = {{ line_voltage_rms_v = {plant.Voltage * Math.Sqrt(1.5)}, current_rms_a = {plant.Current / Math.Sqrt(2)}, frequency_hz = {plant.Hertz} }}\n")
                + Invariant($"machine = {{ stator_resistance_pu = {loss}, rotor_resistance_pu = {0.8 * loss}, stator_leakage_pu = {leakage}, rotor_leakage_pu = {leakage}, ")
                + Invariant($"magnetizing_inductance_pu = {plant.Spread(1.5, 4)}, pole_pairs = {plant.Pairs} }}\n{plant.SuppliedLink}\n")
                + Invariant($"shaft.speed_rpm = {0.97 * plant.Rpm}\nreference.torque_nm = {torque}"),
            ("machine_torque_nm", torque));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_grid_converter(int seed)
    {
        Plant plant = new(300 + seed);

        plant.Check(
            "grid-rl",
            Invariant($"{plant.Grid(seed % 2 == 0 ? 50 : 60)}\n{plant.SuppliedLink}\nreference.active_power_w = {plant.Sign * plant.Power}"),
            ("grid_p_w", plant.Sign * plant.Power));
    }

    private sealed class Plant
    {
        private readonly Random random;

        public Plant(int seed, double lowestHertz = 10, double highestHertz = 400)
        {
            random = new(seed);
            Power = Spread(10, 15e6);
            Voltage = Spread(0.5, 2) * 4 * Math.Pow(Power, 0.4);
            (Hertz, Pairs, Sign) = (Spread(lowestHertz, highestHertz), random.Next(1, 20), (2 * random.Next(2)) - 1);
            (Link, Levels) = (Spread(2.2, 2.8) * Voltage, random.Next(2, 4));
            Inertia = 2 * Spread(0.05, 4) * Power / Math.Pow(Math.Tau * Hertz / Pairs, 2);
        }

        public double Power { get; }

        /// <summary>The peak of a phase.</summary>
        public double Voltage { get; }

        public double Hertz { get; }

        public int Pairs { get; }

        public int Sign { get; }

        public double Link { get; }

        public int Levels { get; }

        public double Inertia { get; }

        public double Current => Power / (1.5 * Voltage);

        public double Rpm => 60 * Hertz / Pairs;

        public double Torque => Power * Pairs / (Math.Tau * Hertz);

        /// <summary>Small machines lose more.</summary>
        public double Loss => Spread(0.5, 1.5) * 0.15 * Math.Pow(Power, -0.2);

        public string SuppliedLink => Invariant($"dc_link = {{ voltage_v = {Link}, levels = {Levels} }}");

        public double Spread(double low, double high) => low * Math.Pow(high / low, random.NextDouble());

        public string Magnets()
        {
            double inductance = Spread(0.05, 0.4) * Voltage / Current / (Math.Tau * Hertz);
            string saliency = random.Next(2) == 0 ? "" : Invariant($"quadrature_inductance_h = {inductance * Spread(1.1, 1.8)}, ");
            return Invariant($"machine = {{ resistance_ohm = {Loss * Voltage / Current}, inductance_h = {inductance}, {saliency}")
                + Invariant($"flux_wb = {Voltage / (Math.Tau * Hertz)}, pole_pairs = {Pairs} }}");
        }

        public string Grid(double hertz) =>
            Invariant($"grid = {{ voltage_peak_v = {Voltage}, frequency_hz = {hertz}, resistance_ohm = {0.2 * Loss * Voltage / Current}, ")
            + Invariant($"inductance_h = {Spread(0.05, 0.25) * Voltage / Current / (Math.Tau * hertz)} }}");

        public void Check(string system, string data, params (string Signal, double Wanted)[] means)
        {
            double duration = Math.Max(0.09, 4 / Hertz);
            string text = Invariant($"format = 2\nsystem = '{system}'\nsimulation = {{ duration_s = {duration}, points_per_step = 1 }}\n{data}");
            var trace = Scenario.Parse("random", "random.toml", text).Run();

            Assert.True(trace.Summarize().Warnings.Count == 0, string.Join('\n', [.. trace.Summarize().Warnings, text]));
            Assert.All(means, mean => Assert.Equal(1, trace.Mean(mean.Signal, duration / 3, duration) / mean.Wanted, 0.03));
        }
    }
}
