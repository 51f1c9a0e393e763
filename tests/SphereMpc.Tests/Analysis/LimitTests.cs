using System.Numerics;
using SphereMpc.Studies;

namespace SphereMpc.Tests.Analysis;

public sealed class LimitTests
{
    private static readonly Lazy<IdealModel> Drive = new(() =>
        Measure("mv-drive", "machine", ("controller.horizon", "1"), ("controller.switching_penalty", "0.001"))!);

    [Theory]
    [InlineData(2, 1, 0, 7)]
    [InlineData(2, 1, 0.4, 7)]
    [InlineData(3, 1, 0, 5)]
    [InlineData(3, 1, 0.4, 5)]
    [InlineData(3, 2, 0.4, 5)]
    [InlineData(4, 2, 0, 4)]
    [InlineData(5, 1, 0.4, 4)]
    public void No_sequence_of_a_short_run_costs_less(int levels, int maxStep, double mirror, int steps)
    {
        Random random = new(levels + maxStep);
        for (var trial = 0; trial < 12; trial++)
        {
            // A fast turn makes the step limit bind.
            var drift = Complex.FromPolarCoordinates(random.NextDouble() * (levels - 1), 7 * random.NextDouble());
            var angle = (4 * random.NextDouble()) - 2;
            IdealModel model = new(Converter.ThreePhase("grid", levels), maxStep, 1, angle, drift)
            {
                Gain = 0.7,
                Mirror = Complex.FromPolarCoordinates(mirror, 7 * random.NextDouble()),
                Weight = 3,
            };
            var penalty = Math.Pow(10, (3 * random.NextDouble()) - 2);
            var path = Limit.Optimum(model, penalty, steps);

            (double cost, Complex error) = (0, 0);
            for (var step = 0; step < steps; step++)
                cost += StepCost(model, penalty, step, path[step], path[step + 1], ref error);
            Assert.Equal(BruteForce(model, penalty, steps), cost, 1e-5 * cost);
        }
    }

    [Fact]
    public void A_patch_that_is_too_small_is_widened_until_it_makes_no_difference()
    {
        Assert.Null(new Trellis(Drive.Value, 0.0315, 400, radius: 4).Solve(clearance: 1));
        Assert.Equal(Cost(firstRadius: 30), Cost(firstRadius: 1), 1e-6);

        static double Cost(int firstRadius)
        {
            var (path, error) = (Limit.Optimum(Drive.Value, 0.0315, 400, firstRadius), Complex.Zero);
            return Enumerable.Range(0, 400)
                .Sum(step => StepCost(Drive.Value, 0.0315, step, path[step], path[step + 1], ref error));
        }
    }

    [Theory]
    [InlineData(0.1, 4)]
    [InlineData(0.0315, 5)]
    public void It_has_the_distortion_of_the_optimal_pulse_pattern(double penalty, int pulses)
    {
        var model = Drive.Value;
        var limit = Limit.Of(model, penalty, steps: 3200);
        var fundamental = model.Angle / Math.Tau / model.SamplingPeriod;
        Assert.Equal(pulses * fundamental, limit.SwitchingHz, 0.005 * limit.SwitchingHz);

        // Phases that swing by ±1 make a vector of 1.5 pitches.
        var amperes = 1.5 * model.Gain.Magnitude / model.Angle;
        var ripple = amperes * PulsePattern.LeastRipple(pulses, model.Drift.Magnitude / 1.5);
        var thd = 100 * ripple / model.Reference.Magnitude;
        Assert.InRange(limit.ThdPercent / thd, 0.98, 1.02);
    }

    [Theory]
    [InlineData("grid-rl", "grid", "dc_link.levels", "2")]
    [InlineData("grid-rl", "grid", "dc_link.levels", "5")]
    [InlineData("pmsm-drive", "machine", "machine.quadrature_inductance_h", "0.09")]
    public void Where_switching_is_nearly_free_a_real_run_has_its_figures(
        string name, string side, string key, string value)
    {
        // A short horizon is then as good as any, so this holds the ideal model to the plant.
        (string, string)[] settings =
        [
            (key, value), ("controller.horizon", "3"), ("controller.switching_penalty", "0.001"),
            ("simulation.duration_s", "0.4"), ("simulation.settling_s", "0.3"),
        ];
        var figures = SummaryFields.Of(Build(name, settings).Run().Summarize())
            .ToDictionary(field => field.Name, field => field.Value);
        var limit = Limit.Of(Measure(name, side, settings)!, 0.001, steps: 2000);
        Assert.InRange(limit.ThdPercent / figures[$"{side}.thd_percent"]!.Value, 0.95, 1.05);
        Assert.InRange(limit.SwitchingHz / figures[$"{side}.switching_hz"]!.Value, 0.95, 1.05);
    }

    [Fact]
    public void Its_mean_cost_is_the_ripple_and_the_switching_in_the_units_of_the_penalty()
    {
        var model = Drive.Value;
        var limit = Limit.Of(model, 0.0315, steps: 1600);
        var ripple = model.Weight * Math.Pow(limit.ThdPercent / 100 * model.Reference.Magnitude, 2);
        var switching = 0.0315 * limit.SwitchingHz * 12 * model.SamplingPeriod;
        Assert.InRange(limit.MeanCost / (ripple + switching), 1, 1.02);
    }

    [Fact]
    public void What_has_no_limit_is_refused()
    {
        Assert.Null(Measure("grid-lcl", "grid"));
        Assert.Contains("stands still", Refusal(Drive.Value with { Angle = 0 }, 0.03));
        Assert.Contains("more voltage", Refusal(Drive.Value with { Drift = 1.95 }, 0.03));
        Assert.Contains("512 MB", Refusal(Drive.Value, 1e9));

        static string Refusal(IdealModel model, double penalty) =>
            Assert.Throws<SimulationException>(() => Limit.Of(model, penalty)).Message;
    }

    private static Setup Build(string name, (string Key, string Value)[] settings) => settings
        .Aggregate(Scenario.Load(name), (scenario, setting) => scenario.With(setting.Key, setting.Value))
        .Build();

    private static IdealModel? Measure(string name, string side, params (string, string)[] settings)
    {
        var setup = Build(name, settings);
        return IdealModel.Measure(setup.Plant, (SequentialMpc)setup.Controller, setup.Options, side);
    }

    private static double StepCost(
        IdealModel model, double penalty, int step,
        (int A, int B, int C) from, (int A, int B, int C) to, ref Complex error)
    {
        var turn = Complex.FromPolarCoordinates(1, model.Angle * step);
        error += (1.5 * SpaceVector.FromPhases(to.A, to.B, to.C)) + (model.Drift * turn);
        var current = (model.Gain * error) + (model.Mirror * turn * turn * Complex.Conjugate(error));
        var (a, b, c) = (Math.Abs(to.A - from.A), Math.Abs(to.B - from.B), Math.Abs(to.C - from.C));
        var spacing = 2.0 / (model.Levels - 1);
        return Math.Max(a, Math.Max(b, c)) > model.MaxLevelStep
            ? double.PositiveInfinity
            : (model.Weight * current.Square()) + (penalty * spacing * spacing * ((a * a) + (b * b) + (c * c)));
    }

    /// <summary>Tries every sequence, and leaves one only when it already costs more than the best.</summary>
    private static double BruteForce(IdealModel model, double penalty, int steps)
    {
        var levels = Enumerable.Range(0, model.Levels).ToArray();
        var positions = levels.SelectMany(a => levels.SelectMany(b => levels.Select(c => (a, b, c)))).ToArray();
        var best = double.PositiveInfinity;
        Extend(0, null, 0, 0);
        return best;

        void Extend(int step, (int, int, int)? last, Complex error, double cost)
        {
            if (cost >= best)
                return;
            if (step == steps)
            {
                best = cost;
                return;
            }
            foreach (var position in positions)
            {
                var next = error;
                var added = StepCost(model, penalty, step, last ?? position, position, ref next);
                Extend(step + 1, position, next, cost + added);
            }
        }
    }
}
