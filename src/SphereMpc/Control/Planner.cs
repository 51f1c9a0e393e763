using System.Runtime.CompilerServices;

namespace SphereMpc;

/// <summary>Hears of a problem that a controller solved: whose it was, the problem, and the costs of the sequences found.</summary>
internal delegate void ProblemObserver(string name, DecodingProblem problem, double[] costs);

/// <summary>The first stage for one converter: lists the cheapest switching sequences of its model.</summary>
internal sealed class Planner
{
    private readonly HorizonCost cost;
    private readonly IDenseSearch search;
    private readonly byte[] guesses;
    private readonly byte restLevel;

    public Planner(Converter converter, HorizonModel model, MpcOptions options, int capacity)
    {
        (Converter, Model, Horizon, Capacity, NodeBudget) = (converter, model, options.Horizon, capacity, options.NodeBudget);
        Space = new SequenceSpace(converter.Levels, converter.Legs, options.Horizon, options.MaxLevelStep);
        Candidates = new CandidateList(capacity, Space.Length);
        cost = new HorizonCost(model, Space, options.SwitchingPenalty);
        search = IDenseSearch.Create(options.Search, cost.Hessian, Space);
        guesses = new byte[capacity * Space.Length];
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
    public void Begin() => Effort = Effort.None;

    /// <summary>Fills <see cref="Candidates"/> with the cheapest sequences: at least one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void List(int count)
    {
        if (cost.Update())
        {
            StartFromLastList(count);
            Effort += search.Search(cost.Linear, Candidates, NodeBudget);
        }
        else
        {
            throw new SimulationException($"The {Converter.Name} side's Hessian is singular to working precision: the switching penalty is lost in rounding beside the tracking error. Raise controller.switching_penalty.");
        }
        Observer?.Invoke(Converter.Name, Problem(count), [.. Enumerable.Range(0, Candidates.Count).Select(rank => cost.Hessian.Cost(cost.Linear, Candidates[rank], Space.Levels))]);
    }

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

    /// <summary>Offers the last list, one step on, so that the search starts with a tight radius.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StartFromLastList(int count)
    {
        int length = Space.Length, width = Space.Width, known = Math.Min(count, Candidates.Count);
        for (int rank = 0; rank < known; rank++)
        {
            Span<byte> guess = guesses.AsSpan(rank * length, length);
            Candidates[rank][width..].CopyTo(guess);
            Candidates[rank][^width..].CopyTo(guess[^width..]);
        }
        Candidates.Clear(count);
        for (int rank = 0; rank < known; rank++)
        {
            ReadOnlySpan<byte> guess = guesses.AsSpan(rank * length, length);
            if (Space.Holds(guess))
                Candidates.Offer(cost.Hessian.Cost(cost.Linear, guess, Space.Levels), guess);
        }
    }

    private unsafe DecodingProblem Problem(int count)
    {
        double[,] matrix = new double[Space.Length, Space.Length];
        for (int row = 0; row < Space.Length; row++)
        {
            for (int column = 0; column < Space.Length; column++)
                matrix[row, column] = cost.Hessian.Row(row)[column];
        }
        return new DecodingProblem(matrix, cost.Linear.ToArray(), Space.Levels, count)
        {
            Previous = [.. Space.Previous.Select(level => Space.Levels[level])],
            MaxStep = Space.MaxStep,
        };
    }
}
