using System.Runtime.CompilerServices;
using SphereMpc.Decoding;
using static System.FormattableString;

namespace SphereMpc.Prediction;

/// <summary>
/// Finds the first moves that a model's limits allow. A move's excess is the root of the sum, over the limits and the
/// next steps, of the squared part by which the value passes its limit if all later moves work against that.
/// The moves of least excess are allowed, which are those of none wherever there are any.
/// </summary>
internal sealed unsafe class MoveFilter
{
    /// <summary>Excesses this close count as equal, so that rounding does not part redundant positions.</summary>
    public const double Slack = 1e-3;

    public const int MaxMoves = 729;

    private readonly HorizonModel model;
    private readonly SequenceSpace space;
    private readonly double[] weights, lowest, highest, state, next, positions, excesses, gains;
    private readonly (double Least, double Most)[] byLevel;
    private readonly byte[] move;
    private readonly int reach, lastStep, independent, firstLimited, endLimited;
    private double threshold;

    // A bit for each of the first moves that a sequence has shown to be allowed.
    private ulong cleared;

    /// <exception cref="ArgumentException">A limit is wrong, or a step has too many moves.</exception>
    public MoveFilter(HorizonModel model, SequenceSpace space)
    {
        (this.model, this.space, reach) = (model, space, Math.Min((2 * space.MaxStep) + 1, space.Levels.Length));
        Require.That(
            model.Limits.All(limit => limit.Lowest < limit.Highest && limit.Steps > 0 && limit.Weights.Count <= model.States && limit.Weights.All(double.IsFinite)),
            "A limit needs a lowest value below its highest, a step or more, and a finite weight for each state at most.");
        double moves = Math.Pow(reach, space.Width);
        Require.That(moves <= MaxMoves, Invariant($"Limits are checked move by move, and a step has {moves:g4} moves where {MaxMoves} is the most. Use fewer legs or a smaller level step."));
        lastStep = (space.Length / space.Width) - 1;
        Steps = Math.Min(model.Limits.Max(limit => limit.Steps), lastStep + 2);
        StateLimit[] limits = [.. model.Limits.OrderBy(limit => limit.IsImplied)];
        independent = limits.Count(limit => !limit.IsImplied);
        weights = [.. limits.SelectMany(limit => limit.Weights.Concat(new double[model.States - limit.Weights.Count]).Select(weight => weight / limit.Scale))];
        int[] limited = [.. weights.Index().Where(weight => weight.Item != 0).Select(weight => weight.Index % model.States).DefaultIfEmpty()];
        (firstLimited, endLimited) = (limited.Min(), limited.Max() + 1);
        (lowest, highest) = ([.. limits.Select(limit => limit.Lowest / limit.Scale)], [.. limits.Select(limit => limit.Highest / limit.Scale)]);
        (state, next, positions, excesses) = (new double[model.States], new double[model.States], new double[space.Width], new double[(int)moves]);
        (gains, byLevel, move) = (new double[Steps * space.Width], new (double, double)[space.Width * reach], new byte[space.Width]);
    }

    /// <summary>At most one past the horizon, for which the model's last step is taken again.</summary>
    public int Steps { get; }

    /// <summary>The moves of a step are numbered by how far each leg is above the lowest level in its reach.</summary>
    public int Moves => excesses.Length;

    /// <summary>Each limit's weights and then its two bounds, over its scale.</summary>
    public IEnumerable<double[]> Rows => weights.Chunk(model.States).Select((row, limit) => (double[])[.. row, lowest[limit], highest[limit]]);

    /// <summary>How near a move's excess is to deciding otherwise.</summary>
    public double Margin()
    {
        RateMoves();
        return excesses.Min(excess => Math.Abs(excess - threshold));
    }

    /// <summary>Starts a control step.</summary>
    public void Begin() => (threshold, cleared) = (double.NaN, 0);

    /// <summary>Whether a sequence's first move is allowed. Most sequences show that by keeping the limits themselves.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Allows(ReadOnlySpan<byte> sequence)
    {
        int number = 0;
        for (int leg = 0; leg < space.Width; leg++)
            number = (number * reach) + sequence[leg] - LowestLevel(leg);
        ulong bit = number < 64 ? 1UL << number : 0;
        if ((cleared & bit) == 0 && !(double.IsNaN(threshold) && KeepsLimits(sequence)))
            return Allows(number);
        cleared |= bit;
        return true;
    }

    public bool Allows(int number)
    {
        if (double.IsNaN(threshold))
            RateMoves();
        return excesses[number] <= threshold;
    }

    public ReadOnlySpan<byte> Move(int number)
    {
        for (int leg = space.Width - 1; leg >= 0; leg--, number /= reach)
            move[leg] = (byte)(LowestLevel(leg) + (number % reach));
        return move;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot(double* left, double* right, int length)
    {
        double sum = length % 2 == 1 ? left[length - 1] * right[length - 1] : 0;
        for (nint at = 1; at < length; at += 2)
            sum += (left[at - 1] * right[at - 1]) + (left[at] * right[at]);
        return sum;
    }

    private int LowestLevel(int leg) => Math.Max(0, space.Previous[leg] - space.MaxStep);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool KeepsLimits(ReadOnlySpan<byte> sequence)
    {
        // This runs in every control step, so it steps the model itself, and in the last step only the limited states.
        (int states, int legs, int steps) = (state.Length, positions.Length, Steps);
        fixed (double* start = model.State, transitions = model.Transition(0), inputs = model.Input(0), drifts = model.Drifts)
        fixed (double* one = state, other = next, u = positions, rows = weights)
        {
            double* x = start, after = one;
            for (int step = 0; step < steps; step++)
            {
                int known = Math.Min(step, lastStep), matrix = model.IsVarying ? known : 0;
                for (int leg = 0; leg < legs; leg++)
                    u[leg] = space.Levels[sequence[(known * legs) + leg]];
                (int first, int end) = step + 1 < steps ? (0, states) : (firstLimited, endLimited);
                for (int row = first; row < end; row++)
                {
                    after[row] = drifts[(known * states) + row]
                        + Dot(transitions + (((matrix * states) + row) * states), x, states) + Dot(inputs + (((matrix * states) + row) * legs), u, legs);
                }
                for (int limit = 0; limit < independent; limit++)
                {
                    double value = Dot(rows + (limit * states) + firstLimited, after + firstLimited, endLimited - firstLimited);
                    if (value < lowest[limit] || value > highest[limit])
                        return false;
                }
                x = after;
                after = after == one ? other : one;
            }
        }
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RateMoves()
    {
        Array.Clear(excesses);
        for (int limit = 0; limit < lowest.Length; limit++)
        {
            for (int last = 0; last < Steps; last++)
            {
                double free = Respond(limit, last);
                BoundLegs(last);
                AddExcesses(0, 0, lowest[limit] - free, free - highest[limit]);
            }
        }
        double least = double.PositiveInfinity;
        foreach (ref double excess in excesses.AsSpan())
            least = Math.Min(least, excess = Math.Sqrt(excess));
        threshold = double.IsFinite(least) ? least + Slack : -1;
    }

    /// <summary>Works out what each position up to a step adds to a limited value at that step's end, and returns the rest of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Respond(int limit, int last)
    {
        (double free, int states, int legs) = (0, state.Length, space.Width);
        weights.AsSpan(limit * states, states).CopyTo(state);
        Array.Clear(gains);
        for (int step = last; step >= 0; step--)
        {
            int known = Math.Min(step, lastStep);
            ReadOnlySpan<double> transition = model.Transition(known), input = model.Input(known), drift = model.Drift(known);
            Array.Clear(next);
            for (int row = 0; row < states; row++)
            {
                free += state[row] * drift[row];
                for (int leg = 0; leg < legs; leg++)
                    gains[(step * legs) + leg] += state[row] * input[(row * legs) + leg];
                for (int column = 0; column < states; column++)
                    next[column] += state[row] * transition[(row * states) + column];
            }
            next.CopyTo(state, 0);
        }
        for (int row = 0; row < states; row++)
            free += state[row] * model.State[row];
        return free;
    }

    /// <summary>The least and the most that each leg can add, for each level that it may start with.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BoundLegs(int last)
    {
        int top = space.Levels.Length - 1;
        for (int at = 0; at < byLevel.Length; at++)
        {
            (int leg, int first) = (at / reach, LowestLevel(at / reach) + (at % reach));
            bool inReach = first <= Math.Min(top, space.Previous[leg] + space.MaxStep);
            (double least, double most) = inReach ? (0, 0) : (double.NaN, double.NaN);
            for (int step = 0; inReach && step <= last; step++)
            {
                double gain = gains[(step * space.Width) + leg];
                double down = gain * space.Levels[Math.Max(0, first - (step * space.MaxStep))];
                double up = gain * space.Levels[Math.Min(top, first + (step * space.MaxStep))];
                (least, most) = (least + Math.Min(down, up), most + Math.Max(down, up));
            }
            byLevel[at] = (least, most);
        }
    }

    /// <summary>Goes through the levels of a leg and those after it, with how far the value is below and above its limits so far.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddExcesses(int leg, int number, double below, double above)
    {
        for (int level = 0; level < reach; level++)
        {
            (double least, double most) = byLevel[(leg * reach) + level];
            if (leg + 1 < space.Width)
            {
                AddExcesses(leg + 1, (number * reach) + level, below - most, above + least);
                continue;
            }
            double excess = Math.Max(0, Math.Max(below - most, above + least));
            excesses[(number * reach) + level] += double.IsNaN(excess) ? double.PositiveInfinity : excess * excess;
        }
    }
}
