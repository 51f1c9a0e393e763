using System.Runtime.CompilerServices;

namespace SphereMpc;

/// <summary>Hears of a problem that a controller solved: whose it was, the problem, and the costs of the sequences found.</summary>
internal delegate void ProblemObserver(string name, DecodingProblem problem, double[] costs);

/// <summary>
/// The first stage for one converter: lists the cheapest switching sequences of its model, on the lattice in the steps where
/// that suits the model, and otherwise by sphere decoding.
/// </summary>
internal sealed class Planner
{
    private readonly DenseRoute dense;
    private readonly LatticeRoute? lattice;
    private readonly byte restLevel;
    private bool onLattice;

    public Planner(Converter converter, HorizonModel model, MpcOptions options, int capacity)
    {
        (Converter, Model, Horizon, Capacity, NodeBudget) = (converter, model, options.Horizon, capacity, options.NodeBudget);
        Space = new SequenceSpace(converter.Levels, converter.Legs, options.Horizon, options.MaxLevelStep);
        Candidates = new CandidateList(capacity, Space.Length);
        dense = new DenseRoute(converter.Name, model, Space, options, capacity);
        lattice = options.Search == SearchMethod.Fast ? LatticeRoute.For(model, Space, options.SwitchingPenalty) : null;
        restLevel = (byte)converter.RestLevel;
        Reset();
    }

    public Converter Converter { get; }

    public HorizonModel Model { get; }

    public SequenceSpace Space { get; }

    public int Horizon { get; }

    /// <summary>The longest list that it can hold.</summary>
    public int Capacity { get; }

    public long NodeBudget { get; set; }

    public ProblemObserver? Observer { get; set; }

    public CandidateList Candidates { get; }

    /// <summary>The work since <see cref="Begin"/>.</summary>
    public Effort Effort { get; private set; }

    public void Reset()
    {
        Space.Previous.AsSpan().Fill(restLevel);
        Candidates.Clear(1);
    }

    /// <summary>Starts a control step, once the model is filled.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Begin()
    {
        Effort = Effort.None;
        onLattice = lattice?.TryPrepare() ?? false;
        if (!onLattice)
            dense.Prepare(Candidates);
    }

    /// <summary>Fills <see cref="Candidates"/> with the cheapest sequences: at least one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void List(int count)
    {
        Candidates.Clear(count);
        Effort += onLattice ? lattice!.Search.Search(Candidates, NodeBudget) : dense.List(Candidates, NodeBudget);
        if (Observer is not null)
            dense.Describe(Candidates, Observer);
    }

    /// <summary>A candidate's cost J, but for a constant that is the same throughout a control step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Cost(int rank) => Candidates.Cost(rank) * (onLattice ? lattice!.CostUnit : 1);

    /// <summary>Takes the first move of a sequence as the one applied.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Apply(ReadOnlySpan<byte> sequence)
    {
        byte[] previous = Space.Previous;
        for (int leg = 0; leg < previous.Length; leg++)
            previous[leg] = sequence[leg];
    }

    /// <summary>Moves each leg as far towards its rest level as one step allows.</summary>
    public void Rest()
    {
        foreach (ref byte level in Space.Previous.AsSpan())
            level = (byte)Math.Clamp(restLevel, level - Space.MaxStep, level + Space.MaxStep);
        Candidates.Clear(1);
    }
}
