using System.Runtime.CompilerServices;

namespace SphereMpc;

/// <summary>The cheapest sequences offered so far, cheapest first. Of two at the same cost, the earlier offer stays ahead.</summary>
internal sealed class CandidateList
{
    private readonly double[] costs;
    private readonly int[] offsets;
    private readonly byte[] sequences;
    private readonly int length;
    private int wanted;

    public CandidateList(int capacity, int length)
    {
        this.length = length;
        costs = new double[capacity];
        offsets = new int[capacity];
        sequences = new byte[capacity * length];
        Clear(capacity);
    }

    public int Count { get; private set; }

    public int Wanted => wanted;

    /// <summary>The cost that an offer must be below.</summary>
    public double Radius { get; private set; }

    public ReadOnlySpan<byte> this[int rank] => sequences.AsSpan(offsets[rank], length);

    public double Cost(int rank) => costs[rank];

    public void Clear(int count)
    {
        wanted = count;
        Count = 0;
        Radius = double.PositiveInfinity;
    }

    public bool Contains(ReadOnlySpan<byte> sequence)
    {
        for (int rank = 0; rank < Count; rank++)
        {
            if (sequence.SequenceEqual(this[rank]))
                return true;
        }
        return false;
    }

    /// <summary>Keeps a sequence if it is cheap enough and new.</summary>
    public void Offer(double cost, ReadOnlySpan<byte> sequence)
    {
        if (cost < Radius && !Contains(sequence))
            sequence[..length].CopyTo(Insert(cost));
    }

    /// <summary>Makes room for a sequence that costs less than the radius, and returns the place to write it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<byte> Insert(double cost)
    {
        int offset = Count < wanted ? Count++ * length : offsets[Count - 1];
        int rank = Count - 1;
        for (; rank > 0 && costs[rank - 1] > cost; rank--)
        {
            costs[rank] = costs[rank - 1];
            offsets[rank] = offsets[rank - 1];
        }
        costs[rank] = cost;
        offsets[rank] = offset;
        if (Count == wanted)
            Radius = costs[Count - 1];
        return sequences.AsSpan(offset, length);
    }
}
