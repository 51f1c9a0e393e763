namespace SphereMpc.Benchmarks;

/// <summary>A textbook single-best sphere decoder in C, on a recording of the induction machine drive.</summary>
internal sealed unsafe class DriveBaseline : Contender
{
    private readonly ControlPlan plan;
    private readonly delegate* unmanaged<double*, double*, double, double, void> reset;
    private readonly delegate* unmanaged[SuppressGCTransition]<double*, double*, long> run;
    private readonly delegate* unmanaged<double> cost;

    public DriveBaseline(string name, Recording recording)
        : base(name, recording.Steps)
    {
        plan = recording.Controller.Plan;
        NativeCode code = new([$"-DHORIZON={plan.Options.Horizon}", $"-DMAX_STEP={plan.Options.MaxLevelStep}", NativeCode.Source("drive.c")]);
        reset = (delegate* unmanaged<double*, double*, double, double, void>)code["baseline_reset"];
        run = (delegate* unmanaged[SuppressGCTransition]<double*, double*, long>)code["baseline_step"];
        cost = (delegate* unmanaged<double>)code["baseline_cost"];
    }

    protected override void Reset()
    {
        HorizonModel model = plan.Sides[0].Model;
        fixed (double* a = model.Transition(0), b = model.Input(0))
            reset(a, b, model.Weights[0], plan.Options.SwitchingPenalty);
    }

    protected override long Run(RecordedStep step)
    {
        fixed (double* model = step.Model, previous = step.Previous)
            return run(model, previous);
    }

    protected override bool Agrees(RecordedStep step) => Math.Abs(cost() - step.LeastCost) < 1e-8;
}
