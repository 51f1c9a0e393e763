using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace SphereMpc.Decoding.Lattice;

/// <summary>
/// Lists sequences by the look-ahead's table. One costs the table's value for its first move, plus how far each later
/// move falls short of the best one there. So every start has a completion of its own cost, and keeping the K best
/// starts at each step gives the K best sequences. After the depth, a sequence holds its last move.
/// </summary>
internal sealed unsafe class LookaheadSearch(LookaheadTable table, SequenceSpace space, int depth, int capacity)
{
    /// <summary>A table is of no use once the drift is this far from the one that it was built for, in pitches.</summary>
    private const double MaxDriftError = 0.1;

    private readonly int levels = space.Levels.Length;
    private readonly Pinned<Move> firstMoves = new(table.Shifts.Length), laterMoves = new(table.Shifts.Length);
    private readonly Pinned<byte> sequence = new(CandidateList.Padded(space.Length));
    private readonly CandidateList[] starts = [new(capacity, space.Length), new(capacity, space.Length)];
    private Complex free;
    private int firstCount;

    /// <summary>Rates the first moves, and returns whether the table can decide this step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryOpen(in Ripple now)
    {
        bool applies = table.IsReady
            && (now.Drift - table.Columns->Drift).Square() < MaxDriftError * MaxDriftError
            && (now.Free - now.Drift).Square() < table.Patch.SquaredFoot;
        free = now.Free;
        fixed (byte* previous = space.Previous)
            return applies && Rate(0, free, previous, firstMoves.Start, out firstCount) < LookaheadTable.AtWall;
    }

    /// <summary>Fills an empty list. A node is a reading of the table for all moves after one start.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Effort Search(CandidateList list, long budget)
    {
        int width = (int)Math.Clamp(budget / depth, 1, list.Wanted);
        long nodes = 1;
        CandidateList longer = Next(0);
        int only = space.FirstMoveIsFixed ? Positions.Of(space.FirstMove, levels) : -1;
        for (Move* move = firstMoves.Start; move < firstMoves.Start + firstCount; move++)
        {
            if (move->Cost < longer.Radius && (only < 0 || move->Position == only))
                Offer(longer, move->Cost, 0, move);
        }
        for (int step = 1; step < depth; step++)
        {
            (CandidateList shorter, longer) = (longer, Next(step));
            for (int rank = 0; rank < shorter.Count && shorter.Cost(rank) < longer.Radius; rank++, nodes++)
                Extend(shorter[rank], shorter.Cost(rank), step, longer);
        }
        return new Effort(nodes, depth == 1 || width == list.Wanted);

        CandidateList Next(int step)
        {
            if (step == depth - 1)
                return list;
            starts[step % 2].Clear(width, list.Radius);
            return starts[step % 2];
        }
    }

    /// <summary>Writes the cost of the best sequence with each first position that is in reach.</summary>
    public void BoundFirstMoves(Span<double> bounds)
    {
        foreach (Move move in firstMoves.Span[..firstCount])
            bounds[move.Position] = move.Cost;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Extend(ReadOnlySpan<byte> start, double cost, int step, CandidateList longer)
    {
        Complex next = free;
        for (int before = 0; before < step; before++)
            next += table.Voltages[Positions.Of(start[(3 * before)..], levels)] + table.Columns[before + 1].Drift;
        start[..(3 * step)].CopyTo(sequence.Span);
        double least = Rate(step, next, sequence.Start + (3 * (step - 1)), laterMoves.Start, out int count);
        for (Move* move = laterMoves.Start; move < laterMoves.Start + count; move++)
        {
            if (cost + (move->Cost - least) < longer.Radius)
                Offer(longer, cost + (move->Cost - least), step, move);
        }
    }

    [MethodImpl(Lanes.Inline)]
    private void Offer(CandidateList list, double cost, int step, Move* move)
    {
        // Each move is written with a fourth byte, which the next overwrites.
        byte* at = sequence.Start + (3 * step);
        for (byte* last = sequence.Start + space.Length - 3; at < last; at += 3)
            *(int*)at = move->Levels;
        (at[0], at[1], at[2]) = ((byte)move->Levels, (byte)(move->Levels >> 8), (byte)(move->Levels >> 16));
        list.Insert(cost, sequence.Start);
    }

    /// <summary>Reads a column between the three points around the error, for each move in reach. Returns the least.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Rate(int step, Complex free, byte* previous, Move* moves, out int count)
    {
        (Patch patch, int most, int reach) = (table.Patch, levels - 1, space.MaxStep);
        TableColumn* column = table.Columns + step;
        (double x, double y) = Torus.ToAxes(free);
        (x, y) = (x - column->OffsetX, y - column->OffsetY);
        (double wholeX, double wholeY) = (Math.Floor(x), Math.Floor(y));
        (x, y) = (x - wholeX, y - wholeY);
        (double farShare, double greater) = (double.MinNative(x, y), double.MaxNative(x, y));
        (double nearShare, double sideShare) = (1 - greater, greater - farShare);
        (nint side, nint far) = (x > y ? 1 : patch.Width, patch.Width + 1);
        ushort* corner = column->Rows + (patch.Length / 2) + double.ConvertToIntegerNative<int>(wholeX + (patch.Width * wholeY));

        (int fromA, int fromB, int fromC) = (previous[0], previous[1], previous[2]);
        (int lowC, int highC) = (Math.Max(0, fromC - reach), Math.Min(most, fromC + reach));
        (double least, double switchCost, double squaredRadius) = (double.PositiveInfinity, table.SwitchCost, patch.SquaredRadius);
        Move* move = moves;
        for (int a = Math.Max(0, fromA - reach); a <= Math.Min(most, fromA + reach); a++)
        {
            for (int b = Math.Max(0, fromB - reach); b <= Math.Min(most, fromB + reach); b++)
            {
                int switched = ((a - fromA) * (a - fromA)) + ((b - fromB) * (b - fromB));
                for (int c = lowC; c <= highC; c++, move++)
                {
                    int position = (((a * levels) + b) * levels) + c;
                    double ahead = ushort.MaxValue;
                    if ((free + table.Voltages[position]).Square() < squaredRadius)
                    {
                        ushort* point = corner + (position * patch.Length) + table.Shifts[position];
                        Debug.Assert(Math.Abs(point - column->Rows - (position * patch.Length) - (patch.Length / 2)) < patch.Length);
                        ahead = (nearShare * point[0]) + (sideShare * point[side]) + (farShare * point[far]);
                    }
                    double cost = ahead + (switchCost * (switched + ((c - fromC) * (c - fromC))));
                    *move = new Move(cost, position, a | (b << 8) | (c << 16));
                    least = double.MinNative(least, cost);
                }
            }
        }
        count = (int)(move - moves);
        return least;
    }

    private readonly record struct Move(double Cost, int Position, int Levels);
}
