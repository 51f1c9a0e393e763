using SphereMpc;
using SphereMpc.Control;
using SphereMpc.Equations;
using SphereMpc.Prediction;
using static SphereMpc.Equations.Functions;

namespace OwnLaws;

/// <summary>A 15 kW generator on a 60 Hz grid, under two unlike laws that use only what is public.</summary>
public static class BackToBack
{
    private static readonly WindTurbineParameters Rig = new()
    {
        Machine = new() { Resistance = 0.08, Inductance = 0.006, Flux = 0.7, PolePairs = 4 },
        Shaft = new() { Drive = ShaftDrive.FixedSpeed, InitialSpeedRpm = 900, InitialMachineTorque = -60 },
        Grid = new() { Resistance = 0.05, Inductance = 0.005, Voltage = 390, Frequency = 60 },
        DcLink = new() { Voltage = 850, Capacitance = 3000e-6, InitialImbalance = 10 },
    };

    private static readonly Signal GeneratorPower = new("generator_power_w", "W");

    /// <summary>Without balancing, the link is ideal and the generator's converter has two levels and a rating of its own.</summary>
    public static (WindTurbine Plant, SequentialMpc Controller, SimulationOptions Run) Build(Balancing balancing)
    {
        bool ideal = balancing == Balancing.None;
        var link = ideal ? Rig.DcLink with { Kind = LinkKind.Ideal } : Rig.DcLink;
        var options = new MpcOptions
        {
            Horizon = 4,
            SwitchingPenalty = 1.5,
            Balancing = balancing,
            Band = 2,
            CompensatesDelay = true,
            Discretization = Discretization.Exact,
        };
        var controller = SequentialMpc.Of([new Generator(ideal ? 2 : 3), new Grid()], options, link);
        return (new WindTurbine(Rig with { DcLink = link }), controller, new(0.12) { SettlingTime = 0.07, Rig = new() { Delay = true } });
    }

    private static Signal[] Phases(string stem, string unit) => [.. "abc".Select(phase => new Signal($"{stem}{phase}_{unit.ToLowerInvariant()}", unit))];

    /// <summary>First order, so it is searched on the lattice if it has three levels.</summary>
    private sealed class Generator(int levels) : IControlLaw
    {
        private static readonly Table TorqueLimits = new("torque limit", [0, 150, 150, 100]);

        public Converter Converter { get; } = Converter.ThreePhase("machine", levels);

        public LinearPrediction Describe(Side side)
        {
            var machine = Rig.Machine;
            var current = side.MeasurePhases(Phases("machine_i", "A"));
            var across = Phasor.J * Turn(side.Measure(new("machine_angle_rad", "rad")));
            var rpm = side.Measure(new("machine_speed_rpm", "rpm"));
            var limit = TorqueLimits.Interpolate(Abs(rpm) / 400).Named("limit");
            var demand = side.Follow(new("machine_torque_demand_nm", "N·m"), new((0.03, -60), (0.03, -200)));
            var torque = side.Report(new("machine_torque_ref_nm", "N·m"), Clamp(demand, -limit, limit));
            side.Report(GeneratorPower, -torque * rpm * Math.PI / 30);
            if (levels == 2)
                side.Rate(candidate => candidate.ExtraCost + Repeat(candidate.Steps, [0, 0], sums => [sums[0] + CommonMode(candidate, sums[1]), sums[1] + 1])[0]);

            var speed = machine.PolePairs * rpm * Math.PI / 30;
            var reference = torque / (1.5 * machine.PolePairs * machine.Flux) * across;
            return new Inductor(machine.Resistance, machine.Inductance).Predict(side, current, speed * machine.Flux * across, reference, speed);
        }

        private static Real CommonMode(Candidate candidate, Real step) =>
            Exp(Abs(candidate.Position(step, 0) + candidate.Position(step, 1) + candidate.Position(step, 2)));
    }

    /// <summary>Four states, with the grid's voltage among them, and a terminal weight: a case for the sphere decoder.</summary>
    private sealed class Grid : IControlLaw
    {
        public Converter Converter { get; } = Converter.ThreePhase("grid", 3);

        public LinearPrediction Describe(Side side)
        {
            var current = side.MeasurePhases(Phases("grid_i", "A"));
            var emf = side.MeasurePhases(Phases("grid_e", "V"), typical: Rig.Grid.Voltage);
            var error = side.LinkVoltage - Rig.DcLink.Voltage;
            var integral = side.Keep("link_integral", 0);
            integral.Next = integral.Value + (error * 20_000 * side.Options.SamplingPeriod);
            var power = side.Report(new("grid_p_ref_w", "W"), side.Reported(GeneratorPower) + (300 * error) + integral.Value);

            double gain = side.Options.SamplingPeriod / Rig.Grid.Inductance, decay = 1 - (gain * Rig.Grid.Resistance);
            var turn = Turn(Math.Tau * Rig.Grid.Frequency * side.Options.SamplingPeriod);
            var reference = side.Turning(power / (1.5 * Max(emf.SquaredMagnitude, 100)) * emf * turn, turn);
            var pitch = gain * side.LinkVoltage / 3;
            return new(
                [current.Re, current.Im, emf.Re, emf.Im],
                new[,] { { decay, 0, -gain, 0 }, { 0, decay, 0, -gain }, { 0, 0, turn.Re, -turn.Im }, { 0, 0, turn.Im, turn.Re } },
                new[,] { { pitch, -pitch / 2, -pitch / 2 }, { 0, pitch * Math.Sqrt(0.75), -pitch * Math.Sqrt(0.75) }, { 0, 0, 0 }, { 0, 0, 0 } },
                new Real[4],
                [reference.Re, reference.Im])
            {
                TerminalWeight = new Real[,] { { 2, 0.5, 0, 0 }, { 0, 1, 0, 0 }, { 0, 0, 0, 0 }, { 0, 0, 0, 0 } },
                TerminalState = [reference.Re, reference.Im, 0, 0],
            };
        }
    }
}
