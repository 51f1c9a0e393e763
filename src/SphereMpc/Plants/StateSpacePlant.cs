using MathNet.Numerics.LinearAlgebra;

namespace SphereMpc.Plants;

/// <summary>A user's own dx/dt = A·x + B·u and y = C·x, with a name for each output.</summary>
internal sealed record StateSpace(Matrix<double> A, Matrix<double> B, Matrix<double> C, double[] Levels, IReadOnlyList<string> OutputNames)
{
    public const int MostStates = 32;

    public Signal[] States => [.. Enumerable.Range(1, A.RowCount).Select(state => new Signal($"x{state}", ""))];

    // A user's names are only shown. The columns keep plain ones, which scripts and generated code can rely on.
    public Signal[] Outputs => [.. OutputNames.Select((name, index) => new Signal($"y{index + 1}", "", name, name))];

    public Signal[] References => [.. Outputs.Select(output => output with { Name = $"{output.Name}_ref", Label = "reference", Kind = SignalKind.Reference })];
}

/// <summary>The plant of a <see cref="StateSpace"/>. The last matrix gives each leg's current from the state, for dead time.</summary>
internal sealed class StateSpacePlant(StateSpace system, double[] initialState, Matrix<double>? legCurrents) : IPlant
{
    private readonly double[] a = system.A.ToRowMajorArray(), b = system.B.ToRowMajorArray(), c = system.C.ToRowMajorArray();
    private readonly double[] currents = legCurrents?.ToRowMajorArray() ?? [];

    public IReadOnlyList<Signal> Signals { get; } = [.. system.Outputs, .. system.States];

    public int Legs => system.B.ColumnCount;

    public double MaxTimeStep { get; } = ConverterPlant.RadiansPerStep / FastestPole(system.A);

    public double[] InitialState() => [.. initialState];

    public void Derive(double time, ReadOnlySpan<double> state, ReadOnlySpan<double> positions, Span<double> rate)
    {
        rate.Clear();
        AddProduct(a, state, rate);
        AddProduct(b, positions, rate);
    }

    public void Observe(double time, ReadOnlySpan<double> state, Span<double> values)
    {
        values.Clear();
        AddProduct(c, state, values);
        state.CopyTo(values[^state.Length..]);
    }

    public void LegCurrents(ReadOnlySpan<double> state, Span<double> values)
    {
        values.Clear();
        AddProduct(currents, state, values);
    }

    /// <summary>The n-th root of ‖Aⁿ‖ is never below it, and tends to it. The package's eigenvalue solver does not always converge.</summary>
    private static double FastestPole(Matrix<double> matrix)
    {
        double bound = 1;
        for (int power = 1; power <= 1024 && bound > 0; power *= 2)
        {
            double norm = matrix.InfinityNorm();
            bound *= Math.Pow(norm, 1.0 / power);
            matrix = norm > 0 ? (matrix / norm).Power(2) : matrix;
        }
        return bound;
    }

    private static void AddProduct(ReadOnlySpan<double> matrix, ReadOnlySpan<double> vector, Span<double> sum)
    {
        for (int row = 0; !matrix.IsEmpty; row++, matrix = matrix[vector.Length..])
        {
            for (int column = 0; column < vector.Length; column++)
                sum[row] += matrix[column] * vector[column];
        }
    }
}
