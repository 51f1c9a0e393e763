namespace SphereMpc.Tests.SystemTests;

/// <summary>A user's own plant, model and second stage: two cells in series on an inductor, whose supply steps up in mid-run.</summary>
public class OwnModelTests
{
    private const double Period = 1e-4, Inductance = 0.01, Wanted = 10;

    private static readonly Signal[] Measured = [new("load_a", "A"), new("supply_v", "V")];
    private static readonly MpcOptions Options = new() { Horizon = 3, Candidates = 64, SwitchingPenalty = 0.01, SamplingPeriod = Period };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Applies_the_cheapest_of_all_sequences_even_after_the_matrices_change(bool delay)
    {
        var (_, inputs, outputs) = Setup(null, delay).Record();

        for (int step = 1; step < inputs.Count; step++)
        {
            double supply = inputs[step][1], start = delay ? Next(inputs[step][0], supply, outputs[step - 1].Sum()) : inputs[step][0];
            double Least(double current, double[] before, int left, double[] first = null) => left == 0 ? 0 : (first is null ? [[0, 0], [0, 1], [1, 0], [1, 1]] : new[] { first })
                .Min(move => Math.Pow(Next(current, supply, move.Sum()) - Wanted, 2) + (0.01 * move.Zip(before).Count(leg => leg.First != leg.Second)) + Least(Next(current, supply, move.Sum()), move, left - 1));
            Assert.Equal(Least(start, outputs[step - 1], 3), Least(start, outputs[step - 1], 3, outputs[step]), 1e-9);
        }
    }

    [Fact]
    public void A_limit_holds_its_state_below_the_reference()
    {
        Model Limited(StateLimit limit) => new() { Shape = new(2, [0, 1], 1, 1, Measured) { Limits = [limit] } };
        var setup = Setup(null, false) with { Controller = new SequentialMpc(Limited(new([1], double.NegativeInfinity, 8)), Options) };

        Assert.InRange(setup.Run()["load_a"][100..].ToArray().Max(), 7.5, 8.01);
        Assert.Contains("below its highest", Assert.Throws<ArgumentException>(() => new SequentialMpc(Limited(new([1], 8, 8)), Options)).Message);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_second_stage_sees_each_sequence_with_its_own_states(bool delay)
    {
        var goal = new EqualShares();

        Setup(goal, delay).Run();

        Assert.Equal(delay ? 4 : 3, goal.Steps);
        Assert.InRange(goal.WorstPrediction, 0, 1e-9);
    }

    [Fact]
    public void The_second_stage_decides()
    {
        double Difference(ISecondStageCost goal) => Setup(goal).Record().Outputs[20..100].Average(move => Math.Abs(move[0] - move[1]));

        Assert.InRange(Difference(null), 0.5, 1);
        Assert.InRange(Difference(new EqualShares()), 0, 0.1);
    }

    [Fact]
    public void A_model_with_a_memory_starts_each_run_afresh()
    {
        var model = new Model();

        Simulator.Run(new Plant(), new SequentialMpc(model, Options), 50 * Period);

        Assert.Equal(50, model.Calls);
    }

    [Fact]
    public void A_step_allocates_nothing()
    {
        var setup = Setup(new EqualShares(), delay: true);
        var (recorded, positions) = (setup.Record().Inputs, new double[2]);
        setup.Controller.Reset();

        long before = GC.GetAllocatedBytesForCurrentThread();
        foreach (var inputs in recorded)
            setup.Controller.Step(inputs, positions);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void Says_what_does_not_fit()
    {
        string Refusal(Model model) => Assert.Throws<ArgumentException>(() => Simulator.Run(new Plant(), new SequentialMpc(model, Options), 0.01)).Message;
        var shape = new Model().Shape;

        Assert.Contains("has 2 legs", Refusal(new() { Shape = shape with { Legs = 3 } }));
        Assert.Contains("measures load_ma", Refusal(new() { Shape = shape with { Measurements = [new("load_ma", "mA")] } }));
        Assert.Contains("ascending", Refusal(new() { Shape = shape with { Levels = [1, 0] } }));
        Assert.Contains("implement LegCurrents", Assert.Throws<NotSupportedException>(
            () => Simulator.Run(new Plant(), new SequentialMpc(new Model(), Options), new SimulationOptions(0.01) { Rig = new() { DeadTime = 1e-6 } })).Message);
    }

    private static Studies.Setup Setup(ISecondStageCost goal, bool delay = false) =>
        new(new Plant(), new SequentialMpc(new Model(), Options with { CompensatesDelay = delay }, goal), new(0.02) { Rig = new() { Delay = delay } });

    private static double Next(double current, double supply, double cells) => current + (((cells * supply) - 80) * Period / Inductance);

    private sealed class Plant : IPlant
    {
        public IReadOnlyList<Signal> Signals => Measured;

        public int Legs => 2;

        public double MaxTimeStep => Period;

        public double[] InitialState() => [Wanted];

        public void Derive(double time, ReadOnlySpan<double> state, ReadOnlySpan<double> positions, Span<double> rate) =>
            rate[0] = (((positions[0] + positions[1]) * Supply(time)) - 80) / Inductance;

        public void Observe(double time, ReadOnlySpan<double> state, Span<double> values) => (values[0], values[1]) = (state[0], Supply(time));

        private static double Supply(double time) => time < 0.01 ? 70 : 190;
    }

    private sealed class Model : IPredictionModel
    {
        public ModelShape Shape { get; init; } = new(2, [0, 1], 1, 1, Measured);

        public int Calls { get; private set; }

        public void Predict(ReadOnlySpan<double> measurements, HorizonModel horizon)
        {
            Calls++;
            horizon.State[0] = measurements[0];
            for (int step = 0; step < horizon.Steps; step++)
            {
                (horizon.Transition(step)[0], horizon.Drift(step)[0], horizon.Reference(step)[0]) = (1, -80 * Period / Inductance, Wanted);
                horizon.Input(step).Fill(measurements[1] * Period / Inductance);
            }
        }

        public void Reset() => Calls = 0;
    }

    /// <summary>Wants both cells in the same position, which the first stage seldom does.</summary>
    private sealed class EqualShares : ISecondStageCost
    {
        public int Steps { get; private set; }

        public double WorstPrediction { get; private set; }

        public double Evaluate(ReadOnlySpan<double> measurements, ReadOnlySpan<double> positions, ReadOnlySpan<double> states, double extraCost)
        {
            Steps = positions.Length / 2;
            double current = measurements[0], cost = 1e-3 * extraCost;
            for (int step = 0; step < Steps; step++)
            {
                current = Next(current, measurements[1], positions[2 * step] + positions[(2 * step) + 1]);
                WorstPrediction = Math.Max(WorstPrediction, Math.Abs(current - states[step + 1]));
                cost += Math.Abs(positions[2 * step] - positions[(2 * step) + 1]) / (1 << (2 * step));
            }
            return cost;
        }
    }
}
