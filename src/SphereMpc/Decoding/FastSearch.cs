using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace SphereMpc.Decoding;

/// <summary>
/// The K best in one depth-first pass, nearest child first, with the K-th cost as the radius.
/// </summary>
/// <remarks>
/// For any slopes g, the cost is a constant, plus the distance from the centre that f − g gives, plus Σ 2gᵢ·(uᵢ − edgeᵢ).
/// With each edge on the side that gᵢ points away from, every term is non-negative, so every partial sum is a lower bound.
/// The slopes of the box relaxation bring a far centre back into the box, where the sphere prunes again.
/// A controller's problems are scaled evenly, and it ranks by distance. With <c>anyScale</c>, distances only prune, with a margin
/// for their rounding, and the cost itself ranks.
/// </remarks>
internal sealed unsafe class FastSearch(Hessian hessian, SequenceSpace space, bool anyScale) : IDenseSearch
{
    /// <summary>Most problems need no shift, so a search first gets this many nodes for each entry without one.</summary>
    private const int UnshiftedNodes = 12;

    private readonly BoxRelaxation relaxation = new(hessian, space);
    private readonly LevelWindows windows = new(space);
    private readonly Pinned<Branch> branches = new(space.Length);

    // Row i holds the targets of all later entries, given the first i.
    private readonly Pinned<double> targets = new(space.Length * hessian.Stride);
    private readonly Pinned<byte> path = new(space.Length);
    private readonly double largestSquare = space.Levels.Max(level => level * level);
    private double constant, margin;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Effort Search(LinearTerm linear, CandidateList list, long budget)
    {
        Debug.Assert(hessian.Size == space.Length && linear.Both.Length == 2 * hessian.Stride);
        linear.Both[hessian.Stride..].CopyTo(targets.Span);

        // A budget only cuts the same work short. One dive is fixed work, since there must be a sequence.
        Effort effort = SearchWithin(linear, list, Math.Max(budget, space.Length));
        return effort with { Nodes = Math.Min(effort.Nodes, budget) };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Effort SearchWithin(LinearTerm linear, CandidateList list, long budget)
    {
        int dive = space.Length;
        Effort effort = IsNear(0) ? Descend(linear, list, Math.Min(budget, UnshiftedNodes * (dive + (long)list.Wanted))) : default;
        if (effort.Proven || budget - effort.Nodes < dive)
            return effort;

        // Slopes on the active bounds alone make a rough relaxation cost little. With all of them, the centre is the relaxation's
        // solution however singular Q is.
        long spent = effort.Nodes + relaxation.Solve(linear, budget - effort.Nodes - dive);
        if (!Shift(linear, onlyActive: true))
            Shift(linear, onlyActive: false);
        Effort shifted = Descend(linear, list, budget - spent);
        branches.Span.Clear();
        return shifted with { Nodes = spent + shifted.Nodes };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Shift(LinearTerm linear, bool onlyActive)
    {
        double atEdges = 0;
        for (int index = 0; index < space.Length; index++)
        {
            Branch* branch = branches.Start + index;
            double slope = !onlyActive || relaxation.IsActive(index) ? relaxation.Gradient(index) : 0;
            (branch->Slope, branch->Edge, branch->Pull) = (2 * slope, relaxation.Edge(index), slope / hessian.Pivots[index]);
            targets[index] = linear.Values[index] - slope;
            atEdges += branch->Slope * branch->Edge;
        }
        hessian.FindCentre(targets.Start, targets.Start);
        return IsNear(atEdges);
    }

    /// <summary>Takes the first row of targets as the centre. Returns false if it is so far away that distances would lose digits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsNear(double atEdges)
    {
        double offset = hessian.Offset(targets.Start);
        constant = atEdges - offset;
        margin = anyScale ? 1e-13 * (offset + Math.Abs(atEdges)) : 0;
        return offset <= 4 * largestSquare * hessian.Magnitude;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Effort Descend(LinearTerm linear, CandidateList list, long budget)
    {
        int last = space.Length - 1, stride = hessian.Stride, index = 0;
        double* pivots = hessian.Pivots;
        double radius = list.Radius - constant + margin;
        long nodes = 0;
        Branch* branch = branches.Start;
        int level = Open(branch, 0, targets[0], 0);
        while (true)
        {
            // A window has one infinite level past each end, which is never taken.
            Debug.Assert(level >= -1 && level <= space.Levels.Length);
            double value = branch->Window[level], miss = value - branch->Target;
            double distance = branch->Distance + (pivots[index] * miss * miss) + (branch->Slope * (value - branch->Edge));
            if (!(distance < radius))
            {
                // The distance is convex in the level, so the children left are no nearer.
                if (--index < 0)
                    return new Effort(nodes, true);
                level = (--branch)->Next();
                continue;
            }
            if (nodes == budget)
                return new Effort(nodes, false);
            nodes++;
            Debug.Assert((uint)level < (uint)space.Levels.Length);
            path[index] = (byte)level;
            if (index == last)
            {
                list.Offer(anyScale ? hessian.Cost(linear, path.Span, space.Levels) : distance + constant, path.Span);
                radius = list.Radius - constant + margin;
                level = branch->Next();
                continue;
            }
            double* row = targets.Start + (index * stride), column = hessian.FactorColumn(index);
            index++;
            Rows.AddScaled(row + stride, row, -value, column, index, stride);
            level = Open(++branch, index, row[index] - (value * column[index]), distance);
        }
    }

    /// <summary>Starts on an entry, and returns its nearest level.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Open(Branch* branch, int index, double target, double distance)
    {
        double* window = branch->Window = windows.For(path.Start, index);
        int level = windows.Nearest(window, target - branch->Pull);
        branch->Distance = distance;
        branch->Target = target;
        branch->Below = level - 1;
        branch->Above = level + 1;
        return level;
    }

    /// <summary>One entry on the current path, and the levels that it has yet to try. Its slope is zero unless the centre is shifted.</summary>
    private struct Branch
    {
        public double Slope, Edge, Pull, Target, Distance;
        public double* Window;
        public int Below, Above;

        /// <summary>The nearest level not yet tried, whose value is infinite if none is left.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int Next()
        {
            int down = Window[Below] + Window[Above] >= 2 * (Target - Pull) ? 1 : 0, level = Above - ((Above - Below) & -down);
            Below -= down;
            Above += 1 - down;
            return level;
        }
    }
}
