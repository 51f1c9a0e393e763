using System.Runtime.CompilerServices;

namespace SphereMpc;

/// <summary>
/// Lists the cheapest sequences of positions that give one sequence of voltages. It walks backwards, where each node already
/// knows the least switching up to each position, so it never enters a dead end.
/// </summary>
internal sealed unsafe class Realisations(Positions positions, int horizon)
{
    private readonly Pinned<byte> sequence = new(3 * horizon);

    // A walk leaves at most two forks at each step.
    private readonly Pinned<Fork> forks = new((2 * horizon) + 3);

    /// <summary>Offers the ways to end at a voltage after a node of the last step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Offer(LatticeNode* node, Position* voltage, double tracking, double penalty, CandidateList list)
    {
        Fork* bottom = forks.Start, top = bottom;
        Position* all = positions.Start;
        for (int twin = 0; twin < voltage->TwinCount; twin++)
            Push(ref top, bottom, new Fork(node, voltage->Twins[twin], 0));
        while (top > bottom)
        {
            Fork fork = *--top;
            double cost = tracking + (penalty * fork.Total);
            if (!(cost < list.Radius))
                continue;
            while (true)
            {
                Position* taken = all + fork.Position;
                byte* step = sequence.Start + (3 * fork.Node->Step);
                (step[0], step[1], step[2]) = (taken->Levels[0], taken->Levels[1], taken->Levels[2]);
                LatticeNode* parent = fork.Node->Parent;
                if (parent is null)
                    break;
                Position* before = fork.Node->Last;
                Fork* siblings = top;
                for (int twin = 0; twin < before->TwinCount; twin++)
                    Push(ref top, siblings, new Fork(parent, before->Twins[twin], fork.After + taken->Switching[before->Twins[twin]]));
                fork = *--top;
            }
            sequence.Span.CopyTo(list.Insert(cost));
        }
    }

    /// <summary>Keeps a fork's siblings in order, with the cheapest on top.</summary>
    [MethodImpl(Lanes.Inline)]
    private static void Push(ref Fork* top, Fork* siblings, Fork fork)
    {
        if (fork.Total >= Positions.Forbidden)
            return;
        Fork* place = top++;
        for (; place > siblings && place[-1].Total <= fork.Total; place--)
            *place = place[-1];
        *place = fork;
    }

    /// <summary>A position after a node, with the switching that follows it, and the least of any whole sequence through it.</summary>
    private readonly struct Fork(LatticeNode* node, int position, int after)
    {
        public readonly LatticeNode* Node = node;
        public readonly int Position = position, After = after, Total = node->Switching[position] + after;
    }
}
