using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SphereMpc.Analysis;

/// <summary>
/// The dynamic program for the least J of a whole run, from no error and any position. A column holds the least cost
/// of reaching each state: a plane for each last position, with a cell for each point of a rhombus around zero.
/// It shares nothing with the controller's tables, so that it can judge them.
/// </summary>
internal sealed class Trellis
{
    private const float Barred = float.PositiveInfinity;

    private readonly IdealModel model;
    private readonly int levels, maxStep, radius, stride, cells, steps;
    private readonly float levelCost;
    private readonly (int A, int B, int C)[] positions;

    // The rhombus moves with the drift, and back by whole points. Its centre stays within a pitch of zero.
    private readonly Complex[] centres;
    private readonly int[] recentrings;
    private readonly float[] real, imaginary, walls, errorCosts, relaxed, scratch;

    /// <param name="model">What is controlled.</param>
    /// <param name="penalty">λ, for a squared change of position.</param>
    /// <param name="steps">The length of the run.</param>
    /// <param name="radius">How far the rhombus reaches along the axes of phases a and b, in pitches.</param>
    public Trellis(IdealModel model, double penalty, int steps, int radius)
    {
        (this.model, this.steps, this.radius) = (model, steps, radius);
        (levels, maxStep) = (model.Levels, Math.Min(model.MaxLevelStep, model.Levels - 1));
        levelCost = (float)PenaltyInPitches(model, penalty);
        positions = [.. Enumerable.Range(0, levels * levels * levels)
            .Select(index => (index / levels / levels, index / levels % levels, index % levels))];
        stride = Stride(model, radius);
        cells = (((2 * radius) + 1) * stride / Vector<float>.Count * Vector<float>.Count) + Vector<float>.Count;

        (centres, recentrings) = (new Complex[steps + 1], new int[steps]);
        for (int step = 0; step < steps; step++)
        {
            Complex centre = centres[step] + (model.Drift * model.Turn(step));
            int b = (int)Math.Round(centre.Imaginary * 2 / SpaceVector.Sqrt3);
            int a = (int)Math.Round(centre.Real + (b / 2.0));
            (centres[step + 1], recentrings[step]) = (centre - Point(a, b), a + (b * stride));
        }

        (real, imaginary, walls) = (new float[cells], new float[cells], new float[cells]);
        for (int cell = 0; cell < cells; cell++)
        {
            Complex point = Point((cell % stride) - radius, (cell / stride) - radius);
            (real[cell], imaginary[cell]) = ((float)point.Real, (float)point.Imaginary);
            walls[cell] = Reach(cell) > radius ? Barred : 0;
        }
        (errorCosts, relaxed, scratch) = (new float[cells], Column(), Column());
    }

    private int Origin => radius + (radius * stride);

    /// <summary>The cost of moving a leg by one level, in squared pitches of error.</summary>
    public static double PenaltyInPitches(IdealModel model, double penalty) =>
        penalty * model.Spacing * model.Spacing / (model.Weight * (model.Gain.Square() + model.Mirror.Square()));

    /// <summary>About the memory that <see cref="Solve"/> takes.</summary>
    public static double Bytes(IdealModel model, int steps, int radius) =>
        sizeof(float) * Math.Pow(model.Levels, 3) * ((2.0 * radius) + 1) * Stride(model, radius) * 2 * Math.Sqrt(steps);

    /// <summary>The levels of each step, after those before the first; null if they come near the edge.</summary>
    /// <param name="clearance">The pitches that the error must keep from the edge.</param>
    public (int A, int B, int C)[]? Solve(int clearance)
    {
        // Only every so many columns are kept. Those between are worked out again on the way back.
        int span = (int)Math.Ceiling(Math.Sqrt(steps));
        float[][] segment = [.. Enumerable.Range(0, span + 1).Select(_ => Column())];
        float[] column = Column();
        Array.Fill(column, Barred);
        for (int plane = 0; plane < positions.Length; plane++)
            column[(plane * cells) + Origin] = 0;
        List<float[]> checkpoints = [];
        for (int step = 0; step < steps; step++)
        {
            if (step % span == 0)
                checkpoints.Add([.. column]);
            if (!Advance(step, column, column))
                return null;
        }

        (int position, int cell) = Math.DivRem(Array.IndexOf(column, column.Min()), cells);
        (int A, int B, int C)[] path = new (int, int, int)[steps + 1];
        path[steps] = positions[position];
        for (int first = (checkpoints.Count - 1) * span; first >= 0; first -= span)
        {
            int last = Math.Min(first + span, steps) - 1;
            segment[0] = checkpoints[first / span];
            for (int step = first; step < last; step++)
                Advance(step, segment[step - first], segment[step - first + 1]);
            for (int step = last; step >= first; step--)
            {
                if (Reach(cell) > radius - clearance)
                    return null;
                cell -= Shift(step, position);
                position = Before(position, segment[step - first], cell);
                path[step] = positions[position];
            }
        }
        return path;
    }

    /// <summary>A row has a wall wider than any move, so that a move is one shift of a whole plane.</summary>
    private static int Stride(IdealModel model, int radius) =>
        (2 * radius) + 1 + model.Levels + (int)Math.Ceiling(model.Drift.Magnitude * 2 / SpaceVector.Sqrt3);

    private static Complex Point(int a, int b) => a + (b * SpaceVector.Axis(1));

    private static Span<Vector<float>> Vectors(Span<float> values) => MemoryMarshal.Cast<float, Vector<float>>(values);

    private float[] Column() => new float[positions.Length * cells];

    private int Reach(int cell) => Math.Max(Math.Abs((cell % stride) - radius), Math.Abs((cell / stride) - radius));

    private int Shift(int step, int position)
    {
        (int a, int b, int c) = positions[position];
        return a - c + ((b - c) * stride) + recentrings[step];
    }

    /// <summary>The position from which another is reached at the least cost.</summary>
    private int Before(int position, float[] column, int cell)
    {
        (int Position, double Cost) best = (position, column[(position * cells) + cell]);
        (int toA, int toB, int toC) = positions[position];
        for (int from = 0; from < positions.Length; from++)
        {
            (int a, int b, int c) = (positions[from].A - toA, positions[from].B - toB, positions[from].C - toC);
            double cost = column[(from * cells) + cell] + ((double)levelCost * ((a * a) + (b * b) + (c * c)));
            if (cost < best.Cost && Math.Max(Math.Abs(a), Math.Max(Math.Abs(b), Math.Abs(c))) <= maxStep)
                best = (from, cost);
        }
        return best.Position;
    }

    /// <summary>Works out the next column, which may replace this one. False if no state is in reach.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Advance(int step, float[] column, float[] next)
    {
        // The cost of switching is a sum over the legs, so they can move one after another.
        MoveLeg(column, relaxed, cells);
        MoveLeg(relaxed, scratch, cells * levels);
        MoveLeg(scratch, relaxed, cells * levels * levels);

        // Taking off the least cost keeps single precision from running out.
        float least = Least(column);
        if (least == Barred)
            return false;
        FillErrorCosts(step + 1);
        Vector<float> floor = new(least);
        for (int position = 0; position < positions.Length; position++)
        {
            int shift = Math.Clamp(Shift(step, position), -cells, cells);
            Span<float> plane = next.AsSpan(position * cells, cells);
            int length = cells - Math.Abs(shift);
            relaxed.AsSpan((position * cells) + Math.Max(0, -shift), length).CopyTo(plane[Math.Max(0, shift)..]);
            (shift > 0 ? plane[..shift] : plane[length..]).Fill(Barred);
            Span<Vector<float>> sums = Vectors(plane), costs = Vectors(errorCosts);
            for (int index = 0; index < sums.Length; index++)
                sums[index] = sums[index] - floor + costs[index];
        }
        return step < steps - 1 || Least(next) < Barred;
    }

    /// <summary>Lets one leg come from any level in reach. Its levels lie a block apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MoveLeg(float[] from, float[] to, int block)
    {
        for (int start = 0; start < from.Length; start += block)
        {
            int level = start / block % levels;
            Span<Vector<float>> target = Vectors(to.AsSpan(start, block)), best = Vectors(from.AsSpan(start, block));
            for (int move = 1; move <= maxStep; move++)
            {
                // Where there is no such level, staying at the price of a move stands in, and never wins.
                int down = level >= move ? move : 0, up = level + move < levels ? move : 0;
                Span<Vector<float>> below = Vectors(from.AsSpan(start - (down * block), block));
                Span<Vector<float>> above = Vectors(from.AsSpan(start + (up * block), block));
                Vector<float> cost = new(levelCost * move * move);
                for (int index = 0; index < target.Length; index++)
                    target[index] = Vector.MinNative(best[index], Vector.MinNative(below[index], above[index]) + cost);
                best = target;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillErrorCosts(int time)
    {
        double unit = Math.Sqrt(model.Gain.Square() + model.Mirror.Square());
        Complex ofReal = model.CurrentOf(1, time) / unit;
        Complex ofImaginary = model.CurrentOf(Complex.ImaginaryOne, time) / unit;
        Span<Vector<float>> costs = Vectors(errorCosts), xs = Vectors(real), ys = Vectors(imaginary);
        for (int index = 0; index < costs.Length; index++)
        {
            Vector<float> x = xs[index] + new Vector<float>((float)centres[time].Real);
            Vector<float> y = ys[index] + new Vector<float>((float)centres[time].Imaginary);
            Vector<float> alpha = (x * (float)ofReal.Real) + (y * (float)ofImaginary.Real);
            Vector<float> beta = (x * (float)ofReal.Imaginary) + (y * (float)ofImaginary.Imaginary);
            costs[index] = (alpha * alpha) + (beta * beta) + Vectors(walls)[index];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float Least(float[] column)
    {
        Vector<float> lanes = new(Barred);
        foreach (Vector<float> costs in Vectors(column))
            lanes = Vector.MinNative(lanes, costs);
        float least = Barred;
        for (int lane = 0; lane < Vector<float>.Count; lane++)
            least = Math.Min(least, lanes[lane]);
        return least;
    }
}
