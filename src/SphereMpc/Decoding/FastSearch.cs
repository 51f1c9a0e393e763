using System.Runtime.CompilerServices;

namespace SphereMpc;

/// <summary>
/// The K best in one depth-first pass, nearest child first, with the K-th cost as the radius.
/// </summary>
/// <remarks>
/// For any slopes g, the cost is a constant, plus the distance from the centre that f − g gives, plus Σ 2gᵢ·(uᵢ − edgeᵢ).
/// With each edge on the side that gᵢ points away from, every term is non-negative, so every partial sum is a lower bound.
/// The slopes of the box relaxation bring a far centre back into the box, where the sphere prunes again.
/// </remarks>
internal sealed unsafe class FastSearch(Hessian hessian, SequenceSpace space) : IDenseSearch
{
    /// <summary>Most problems need no shift, so a search first gets this many nodes for each entry without one.</summary>
    private const int UnshiftedNodes = 12;

    private readonly BoxRelaxation relaxation = new(hessian, space);
    private readonly Pinned<Branch> branches = new(space.Length);

    // Row i holds the targets of all later entries, given the first i.
    private readonly Pinned<double> targets = new(space.Length * hessian.Stride);
    private readonly byte[] path = new byte[space.Length];
    private readonly double largestSquare = space.Levels.Max(level => level * level);
    private double constant;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Effort Search(ReadOnlySpan<double> linear, CandidateList list, long budget)
    {
        Effort effort = Centre(linear, Slopes.None) ? Descend(list, Math.Min(budget, UnshiftedNodes * (space.Length + (long)list.Wanted))) : default;
        if (effort.Proven)
            return effort;

        relaxation.Solve(linear);
        if (!Centre(linear, Slopes.Active))
            Centre(linear, Slopes.All);
        Effort shifted = Descend(list, budget - effort.Nodes);
        if (!shifted.Proven)
        {
            hessian.Round(targets.Start, space, path);
            list.Offer(hessian.Cost(linear, path, space.Levels), path);
        }
        return shifted with { Nodes = effort.Nodes + shifted.Nodes };
    }

    /// <summary>Sets the slopes and the centre. Returns false if the centre is so far away that distances would lose digits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Centre(ReadOnlySpan<double> linear, Slopes slopes)
    {
        double atEdges = 0;
        for (int index = 0; index < linear.Length; index++)
        {
            Branch* branch = branches.Start + index;
            branch->Slope = branch->Edge = branch->Pull = 0;
            targets[index] = linear[index];
            if (slopes == Slopes.All || (slopes == Slopes.Active && relaxation.IsActive(index)))
            {
                double slope = relaxation.Gradient(index);
                (branch->Slope, branch->Edge, branch->Pull) = (2 * slope, relaxation.Edge(index), slope / hessian.Pivots[index]);
                targets[index] -= slope;
                atEdges += branch->Slope * branch->Edge;
            }
        }
        double offset = hessian.ToCentre(targets.Start);
        constant = atEdges - offset;
        return offset <= 4 * largestSquare * hessian.Magnitude;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Effort Descend(CandidateList list, long budget)
    {
        double[] levels = space.Levels;
        int last = space.Length - 1, stride = hessian.Stride, index = 0;
        double* pivots = hessian.Pivots;
        double radius = list.Radius - constant;
        long nodes = 0;
        Open(0, 0);
        while (index >= 0)
        {
            Branch* branch = branches.Start + index;
            int level = branch->Next(levels);
            double distance = level < 0 ? double.PositiveInfinity : branch->DistanceAt(levels[level], pivots[index]);
            if (!(distance < radius))
            {
                // The distance is convex in the level, so the children left are no nearer.
                index--;
                continue;
            }
            if (nodes == budget)
                return new Effort(nodes, false);
            nodes++;
            path[index] = (byte)level;
            if (index == last)
            {
                list.Offer(distance + constant, path);
                radius = list.Radius - constant;
                continue;
            }
            double* row = targets.Start + (index * stride);
            Rows.AddScaled(row + stride, row, -levels[level], hessian.FactorColumn(index), index + 1, last + 1);
            Open(++index, distance);
        }
        return new Effort(nodes, true);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Open(int index, double distance)
    {
        Branch* branch = branches.Start + index;
        branch->Distance = distance;
        branch->Target = targets[index * (hessian.Stride + 1)];
        (branch->Lowest, branch->Highest) = space.Choices(path, index);
        double vertex = branch->Target - branch->Pull;
        int above = branch->Lowest;
        while (above <= branch->Highest && space.Levels[above] < vertex)
            above++;
        (branch->Below, branch->Above) = (above - 1, above);
    }

    private enum Slopes
    {
        None,

        /// <summary>Only where the relaxation is on a bound: a rough solution then costs little.</summary>
        Active,

        /// <summary>Everywhere, which puts the centre on the relaxation's solution however singular Q is.</summary>
        All,
    }

    /// <summary>One entry on the current path, and the levels that it has yet to try.</summary>
    private struct Branch
    {
        public double Slope, Edge, Pull, Target, Distance;
        public int Lowest, Highest, Below, Above;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly double DistanceAt(double value, double pivot) =>
            Distance + (pivot * (value - Target) * (value - Target)) + (Slope * (value - Edge));

        /// <summary>The nearest level not yet tried, or −1.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int Next(double[] levels)
        {
            if (Above > Highest)
                return Below >= Lowest ? Below-- : -1;
            return Below >= Lowest && levels[Below] + levels[Above] >= 2 * (Target - Pull) ? Below-- : Above++;
        }
    }
}
