using System.Diagnostics;
using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace SphereMpc.Simulation;

/// <summary>One run: sample, control, integrate and record, step after step.</summary>
internal sealed class ClosedLoop
{
    private const int StepsBetweenReports = 64;

    private readonly IPlant plant;
    private readonly Controller controller;
    private readonly SimulationOptions options;
    private readonly RungeKutta integrator;
    private readonly Sensors sensors;
    private readonly Gates gates;
    private readonly Recorder recorder;
    private readonly StepLog log;
    private readonly double[] observed, inputs, positions, delayed, commanded;
    private readonly LimitLog limits;
    private long observerTicks;
    private int step;

    public ClosedLoop(IPlant plant, Controller controller, SimulationOptions options)
    {
        (this.plant, this.controller, this.options) = (plant, controller, options);
        int steps = (int)options.StepsAt(controller.SamplingPeriod);
        log = new StepLog(steps, controller.SamplingPeriod, controller.Converters)
        {
            LookedAhead = controller.LooksAhead ? new bool[steps] : null,
        };
        integrator = new RungeKutta(plant);
        sensors = new Sensors(plant, controller, options.Rig);
        gates = new Gates(plant, integrator, log, controller.Modulates, options.Rig.DeadTime);
        recorder = new Recorder(plant, controller, log.Count, (log.Count * options.PointsPerStep) + 1);
        limits = new LimitLog(controller.Wiring, options.Settling);
        observed = new double[plant.Signals.Count];
        inputs = new double[controller.Inputs.Count];
        (positions, delayed, commanded) = ([.. gates.Positions], [.. gates.Positions], [.. gates.Positions]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Trace Run()
    {
        plant.Observe(0, integrator.State, observed);
        ObserveSwitched(0);
        sensors.Read(0, observed, inputs);
        controller.Observe(null);
        controller.WarmUp(inputs);
        TimedStep();
        controller.Reset();
        controller.Observe(options.OnProblem is null ? null : PassOn);
        int points = options.PointsPerStep;
        double spacing = controller.SamplingPeriod / points;
        for (step = 0; step < log.Count; step++)
        {
            if (step % StepsBetweenReports == 0)
                options.OnProgress?.Invoke((double)step / log.Count);
            Control(step * points * spacing);
            for (int row = step * points; row < (step + 1) * points; row++)
            {
                ObserveSwitched(row * spacing);
                recorder.AddRow(row * spacing, observed, gates.Positions);
                gates.Advance(row * spacing, (row + 1) * spacing);
                plant.Observe((row + 1) * spacing, integrator.State, observed);
            }
        }
        double end = log.Count * points * spacing;
        ObserveSwitched(end);
        RequireFinite(end);
        recorder.AddRow(end, observed, gates.Positions);
        controller.Observe(null);
        options.OnProgress?.Invoke(1);
        return recorder.Finish(log, options, [.. limits.Warnings()]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Control(double time)
    {
        // The sample comes before the decision acts, and the step's first row after. A carrier's peak would show only
        // one switch state, so under PWM the sensors give the last period's mean.
        plant.ObserveSwitched(time, integrator.State, controller.Modulates ? commanded : gates.Effective, observed);
        RequireFinite(time);
        sensors.Read(time, observed, inputs);
        StepStatus status = TimedStep();
        if (status == StepStatus.Fault)
            throw Diverged(time, controller.ExplainFault(inputs));
        log.Nodes[step] = controller.Nodes;
        log.Unproven[step] = (status & StepStatus.Unproven) != 0;
        log.LookedAhead?[step] = (status & StepStatus.Lookahead) != 0;
        limits.Count(time, status);
        (options.Rig.Delay ? delayed : positions).CopyTo(commanded, 0);
        gates.Command(step, time, commanded);
        positions.CopyTo(delayed, 0);
        recorder.AddStep(step, inputs, gates.Positions);
        options.OnStep?.Invoke(inputs, positions, status);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private StepStatus TimedStep()
    {
        observerTicks = 0;
        long start = Stopwatch.GetTimestamp();
        StepStatus status = controller.Step(inputs, positions);
        log.Microseconds[step] = (Stopwatch.GetTimestamp() - start - observerTicks) * 1e6 / Stopwatch.Frequency;
        return status;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ObserveSwitched(double time) =>
        plant.ObserveSwitched(time, integrator.State, gates.Effective, observed);

    private void PassOn(string name, DecodingProblem problem, double[] costs)
    {
        long start = Stopwatch.GetTimestamp();
        options.OnProblem?.Invoke($"{name}-step{step}", problem, costs);
        observerTicks += Stopwatch.GetTimestamp() - start;
    }

    private void RequireFinite(double time)
    {
        for (int index = 0; index < observed.Length; index++)
        {
            if (!(Math.Abs(observed[index]) < 1e30))
                throw Diverged(time, $"{plant.Signals[index].Name} grew without bound");
        }
    }

    private SimulationException Diverged(double time, string what) => new(string.Join(' ', [
        Invariant($"The run diverged at {time:g4} s: {what}. Check the loops' gains and limits, the sampling period and the plant's units."),
        .. limits.Warnings(), .. options.Expectations.Suspicions]));
}
