using SphereMpc.Studies;

namespace SphereMpc.Benchmarks;

/// <summary>The controller that <c>export --format c</c> writes, in double precision.</summary>
internal sealed unsafe class ExportedController : Contender
{
    private readonly delegate* unmanaged<byte*, void> init;
    private readonly delegate* unmanaged[SuppressGCTransition]<byte*, double*, void> setPositions;
    private readonly delegate* unmanaged[SuppressGCTransition]<byte*, double*, double*, uint> run;
    private readonly Pinned<byte> state;

    // The positions and references as doubles, and then the nodes as a long.
    private readonly Pinned<double> outputs;
    private uint status;

    public ExportedController(string name, Recording recording)
        : base(name, recording.Steps)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        foreach ((string file, string text) in new CExport(recording.Scenario, Precision.Double).Sources)
            File.WriteAllText(Path.Combine(folder.FullName, file), text);
        NativeCode code = new(["-std=c99", .. Directory.GetFiles(folder.FullName, "*.c")]);
        folder.Delete(recursive: true);
        init = (delegate* unmanaged<byte*, void>)code["sphere_mpc_init"];
        setPositions = (delegate* unmanaged[SuppressGCTransition]<byte*, double*, void>)code["sphere_mpc_set_positions"];
        run = (delegate* unmanaged[SuppressGCTransition]<byte*, double*, double*, uint>)code["sphere_mpc_step"];
        state = new((int)((delegate* unmanaged<nuint>)code["sphere_mpc_size"])());
        outputs = new(recording.Controller.Legs + recording.Controller.Reports.Length + 1);
    }

    protected override void Reset() => init(state.Start);

    protected override long Run(RecordedStep step)
    {
        fixed (double* inputs = step.Inputs, previous = step.Previous)
        {
            setPositions(state.Start, previous);
            status = run(state.Start, inputs, outputs.Start);
        }
        return BitConverter.DoubleToInt64Bits(outputs[outputs.Length - 1]);
    }

    // The export's own check compares the decisions, ties and all.
    protected override bool Agrees(RecordedStep step) => (status & ~(uint)StepStatus.Lookahead) == 0;
}
