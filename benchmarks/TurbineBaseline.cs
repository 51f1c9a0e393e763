namespace SphereMpc.Benchmarks;

/// <summary>The paper's Algorithm 2 in C, on the first steps of a recording of the wind turbine.</summary>
internal sealed unsafe class TurbineBaseline : Contender
{
    private readonly delegate* unmanaged<void> reset;
    private readonly delegate* unmanaged[SuppressGCTransition]<double*, double*, double*, long> run;
    private readonly double[] results = new double[8];

    public TurbineBaseline(Recording recording, int steps)
        : base($"C baseline, N = {recording.Controller.Plan.Options.Horizon}", [.. recording.Steps.Take(steps)])
    {
        MpcOptions options = recording.Controller.Plan.Options;
        NativeCode code = new([$"-DHORIZON={options.Horizon}", $"-DCANDIDATES={options.Candidates}", $"-DMAX_STEP={options.MaxLevelStep}", NativeCode.Source("turbine.c")]);
        reset = (delegate* unmanaged<void>)code["baseline_reset"];
        run = (delegate* unmanaged[SuppressGCTransition]<double*, double*, double*, long>)code["baseline_step"];
    }

    protected override void Reset() => reset();

    protected override long Run(RecordedStep step)
    {
        fixed (double* inputs = step.Inputs, previous = step.Previous, output = results)
            return run(inputs, previous, output);
    }

    // Ties may fall the other way, so the costs are compared and not the positions.
    protected override bool Agrees(RecordedStep step) => Math.Abs(results[6] - step.Spreads[0]) + Math.Abs(results[7] - step.Spreads[1]) < 1e-8;
}
