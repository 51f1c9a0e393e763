using System.Diagnostics;
using System.Runtime.CompilerServices;
using static SphereMpc.Decoding.Lattice.Twins;

namespace SphereMpc.Decoding.Lattice;

/// <summary>
/// Lists the cheapest sequences of positions that give one sequence of voltages. It walks backwards, where each node already
/// knows the least switching up to each position, so it never enters a dead end.
/// </summary>
internal sealed unsafe class Realisations(Positions positions, int horizon)
{
    private readonly Pinned<byte> sequence = new(CandidateList.Padded(3 * horizon));

    // A walk leaves at most two forks at each step.
    private readonly Pinned<Fork> forks = new((2 * horizon) + 1);
    private double penalty, perPenalty;

    [MethodImpl(Lanes.Inline)]
    public void SetPenalty(double value) => (penalty, perPenalty) = (value, 1 / value);

    /// <summary>Offers the ways to end at a voltage after a node of the last step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Offer(LatticeNode* node, Position* voltage, double tracking, CandidateList list)
    {
        Fork* bottom = forks.Start, top = bottom;
        Position* all = positions.Start;
        int limit = Limit(list.Radius - tracking);
        Twins ends = new(node, voltage);
        int way = Branch(node, ends.X, ends.Y, ends.Z, limit, ref top);
        while (true)
        {
            double cost = tracking + (penalty * (way >> PositionBits));
            if (cost < list.Radius)
            {
                while (true)
                {
                    nint position = way & PositionMask;
                    Debug.Assert(position < Positions.Count && 3 * (node->Step + 1) <= sequence.Length);
                    Position* taken = all + position;
                    byte* step = sequence.Start + (3 * node->Step);
                    *(ushort*)step = *(ushort*)taken->Levels;
                    step[2] = taken->Levels[2];
                    if (node->Parent is null)
                        break;
                    int after = (way & ~PositionMask) - (node->Switching[position] << PositionBits);
                    way = Branch(node->Parent, Through(node->Ways.X, taken, after), Through(node->Ways.Y, taken, after), Through(node->Ways.Z, taken, after), limit, ref top);

                    // A fork is written before it is counted, so the top needs room too.
                    Debug.Assert(top - bottom < forks.Length);
                    node = node->Parent;
                }
                list.Insert(cost, sequence.Start);
                limit = Limit(list.Radius - tracking);
            }
            if (top == bottom)
                return;
            top--;
            node = top->Node;
            way = top->Way;
        }
    }

    /// <summary>A number above every way whose switching fits in the room that the radius leaves.</summary>
    [MethodImpl(Lanes.Inline)]
    private int Limit(double room) =>
        double.ConvertToIntegerNative<int>(double.ClampNative((room * perPenalty) + 1, 0, Positions.Forbidden)) << PositionBits;

    /// <summary>Returns the cheapest of three ways, and stacks the others that are below the limit.</summary>
    [MethodImpl(Lanes.Inline)]
    private static int Branch(LatticeNode* node, int x, int y, int z, int limit, ref Fork* top)
    {
        int lesser = Lanes.Lesser(x, y), first = Lanes.Lesser(lesser, z);
        Stack(node, lesser + z - first, limit, ref top);
        Stack(node, x + y - lesser, limit, ref top);
        return first;
    }

    /// <summary>Completes a way with the move to the next position and all the switching after that.</summary>
    [MethodImpl(Lanes.Inline)]
    private static int Through(int way, Position* next, int after) => way + after + (next->Switching[(nuint)(uint)(way & PositionMask)] << PositionBits);

    [MethodImpl(Lanes.Inline)]
    private static void Stack(LatticeNode* node, int way, int limit, ref Fork* top)
    {
        top->Node = node;
        top->Way = way;
        top += (uint)(way - limit) >> 31;
    }

    private struct Fork
    {
        public LatticeNode* Node;
        public int Way;
    }
}
