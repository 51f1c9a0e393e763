using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace SphereMpc.Decoding;

/// <summary>
/// The matrix Q of a cost uᵀQu + 2fᵀu and its factors Q = LᵀDL. L is unit lower triangular, so term i of the distance
/// Σ Dᵢ·((Lu)ᵢ − zᵢ)² depends on the first i entries only, and a search can fix them in the order of time.
/// </summary>
internal sealed unsafe class Hessian
{
    private readonly Pinned<double> matrix;
    private readonly Pinned<double> rows;
    private readonly Pinned<double> columns;
    private readonly Pinned<double> pivots;
    private readonly Pinned<double> work, values;

    public Hessian(int size)
    {
        Size = size;
        Stride = Rows.Padded(size);
        matrix = new(size * Stride);
        rows = new(size * Stride);
        columns = new(size * Stride);
        pivots = new(Stride);
        (work, values) = (new(Stride), new(Stride));
    }

    public int Size { get; }

    public int Stride { get; }

    /// <summary>Σ |Qᵢⱼ|, the scale of the rounding error in a cost.</summary>
    public double Magnitude { get; private set; }

    public double* Pivots => pivots.Start;

    /// <summary>A row of Q. Call <see cref="Factor"/> after changing it.</summary>
    public double* Row(int index)
    {
        Debug.Assert((uint)index < (uint)Size);
        return matrix.Start + (index * Stride);
    }

    /// <summary>A row of L, left of the diagonal.</summary>
    public double* FactorRow(int index) => rows.Start + (index * Stride);

    /// <summary>A column of L, below the diagonal, and zero elsewhere.</summary>
    public double* FactorColumn(int index) => columns.Start + (index * Stride);

    public void Clear() => matrix.Span.Clear();

    /// <summary>Factors Q. Returns false if it is not positive definite to working precision.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Factor()
    {
        matrix.Span.CopyTo(rows.Span);
        double magnitude = 0;
        for (int last = Size - 1; last >= 0; last--)
        {
            double* row = FactorRow(last), original = Row(last);
            double pivot = pivots[last] = row[last];
            if (!(pivot > 4e-16 * Size * original[last] && pivot > 0))
                return false;
            for (int other = 0; other < last; other++)
                Rows.AddScaled(FactorRow(other), FactorRow(other), -row[other] / pivot, row, 0, other + 1);
            double rowMagnitude = original[last];
            for (int other = 0; other < last; other++)
            {
                FactorColumn(other)[last] = row[other] /= pivot;
                rowMagnitude += 2 * Math.Abs(original[other]);
            }
            magnitude += rowMagnitude;
            new Span<double>(row + last, Stride - last).Clear();
        }
        Magnitude = magnitude;
        return true;
    }

    /// <summary>Solves LᵀD·z = −f, so that uᵀQu + 2fᵀu is the distance from z less zᵀDz. The two may be one row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FindCentre(double* linear, double* centre)
    {
        new Span<double>(linear, Stride).CopyTo(new Span<double>(centre, Stride));
        for (int index = Size - 1; index >= 0; index--)
            Rows.AddScaled(centre, centre, -centre[index], FactorRow(index), 0, index);
        for (int index = 0; index < Size; index++)
            centre[index] /= -pivots[index];
    }

    /// <summary>zᵀDz.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Offset(double* centre)
    {
        for (nint at = 0; at < Stride; at += Vector<double>.Count)
            (Vector.Load(centre + at) * Vector.Load(pivots.Start + at)).Store(work.Start + at);
        return Rows.Dot(work.Start, centre, Stride);
    }

    /// <summary>uᵀQu + 2fᵀu, straight from Q.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Cost(LinearTerm linear, ReadOnlySpan<byte> sequence, double[] levels)
    {
        Debug.Assert(sequence.Length == Size && linear.Both.Length == 2 * Stride);
        double* u = values.Start;
        for (int index = 0; index < sequence.Length; index++)
            u[index] = levels[sequence[index]];
        Rows.AddScaled(work.Start, linear.Values, 1, linear.Values, 0, Stride);
        Rows.AddCombination(work.Start, new ReadOnlySpan<double>(u, Size), matrix.Start, Stride);
        return Rows.Dot(work.Start, u, Stride);
    }

    /// <summary>Where entry <paramref name="index"/> would best lie, given the entries before it.</summary>
    public double Target(double* centre, ReadOnlySpan<byte> sequence, int index, double[] levels)
    {
        double target = centre[index];
        double* row = FactorRow(index);
        for (int other = 0; other < index; other++)
            target -= row[other] * levels[sequence[other]];
        return target;
    }

    /// <summary>A quick feasible guess: each entry in turn takes the open level nearest its target.</summary>
    public void Round(double* centre, SequenceSpace space, Span<byte> sequence)
    {
        for (int index = 0; index < Size; index++)
        {
            double target = Target(centre, sequence, index, space.Levels);
            (int level, int highest) = space.Choices(sequence, index);
            while (level < highest && space.Levels[level] + space.Levels[level + 1] < 2 * target)
                level++;
            sequence[index] = (byte)level;
        }
    }
}
