using System.Runtime.CompilerServices;

namespace SphereMpc.Decoding;

/// <summary>
/// Minimises uᵀQu + 2fᵀu roughly, with each entry anywhere between its lowest and highest level. The search stays exact
/// whatever comes out, so a bounded number of over-relaxed coordinate sweeps will do.
/// </summary>
internal sealed unsafe class BoxRelaxation(Hessian hessian, SequenceSpace space)
{
    private const int MaxSweeps = 100;
    private const double OverRelaxation = 1.5;
    private const double Tolerance = 1e-3;

    private readonly Pinned<double> gradient = new(hessian.Stride);
    private readonly double[] point = new double[hessian.Size];
    private readonly double[] lowest = new double[hessian.Size];
    private readonly double[] highest = new double[hessian.Size];

    /// <summary>Qu + f at the solution.</summary>
    public double Gradient(int index) => gradient[index];

    /// <summary>The bound that the gradient pushes an entry towards.</summary>
    public double Edge(int index) => gradient[index] > 0 ? lowest[index] : highest[index];

    public bool IsActive(int index) => point[index] == Edge(index);

    /// <summary>Returns the nodes that it took of a budget: one for each entry in each sweep, which is as much work.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long Solve(LinearTerm linear, long budget)
    {
        linear.Both[..gradient.Length].CopyTo(gradient.Span);
        for (int index = 0; index < point.Length; index++)
        {
            (int low, int high) = space.Reach(index);
            (lowest[index], highest[index], point[index]) = (space.Levels[low], space.Levels[high], 0);
        }
        double tolerance = Tolerance * (space.Levels[^1] - space.Levels[0]);
        long nodes = 0;
        while (nodes + point.Length <= Math.Min(budget, MaxSweeps * point.Length))
        {
            double largest = 0;
            nodes += point.Length;
            for (int index = 0; index < point.Length; index++)
            {
                double* row = hessian.Row(index);
                double moved = Math.Clamp(point[index] - (OverRelaxation / row[index] * gradient[index]), lowest[index], highest[index]);
                double change = moved - point[index];
                if (change == 0)
                    continue;
                point[index] = moved;
                largest = double.MaxNative(largest, Math.Abs(change));
                Rows.AddScaled(gradient.Start, gradient.Start, change, row, 0, point.Length);
            }
            if (largest <= tolerance)
                break;
        }
        return nodes;
    }
}
