using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace SphereMpc.Prediction;

/// <summary>Turns continuous, time-invariant models into steps, at set-up.</summary>
internal static class LinearModel
{
    /// <summary>The matrices of one step of dx/dt = A·x + B·u, with u held.</summary>
    public static (Matrix<double> A, Matrix<double> B) Discretize(Matrix<double> a, Matrix<double> b, MpcOptions options)
    {
        int states = a.RowCount;
        Matrix<double> both = Matrix<double>.Build.Dense(states + b.ColumnCount, states + b.ColumnCount);
        both.SetSubMatrix(0, 0, a.Append(b) * options.SamplingPeriod);
        Matrix<double> step = options.Discretization == Discretization.Exact ? Exponential(both) : both + Matrix<double>.Build.DenseIdentity(both.RowCount);
        return (step.SubMatrix(0, states, 0, states), step.SubMatrix(0, states, states, b.ColumnCount));
    }

    /// <summary>The same for space vectors, where the converter's voltage drives the first through an inductance.</summary>
    public static (Matrix<double> A, Matrix<double> B) Discretize(Complex[,] a, double inductance, double linkVoltage, MpcOptions options)
    {
        int states = 2 * a.GetLength(0);
        Matrix<double> real = Matrix<double>.Build.Dense(states, states, (row, column) =>
            row % 2 == column % 2 ? a[row / 2, column / 2].Real : a[row / 2, column / 2].Imaginary * ((row % 2) - (column % 2)));
        Matrix<double> input = Matrix<double>.Build.Dense(states, 3, (row, leg) =>
            linkVoltage / (3 * inductance) * row switch { 0 => SpaceVector.Axis(leg).Real, 1 => SpaceVector.Axis(leg).Imaginary, _ => 0 });
        return Discretize(real, input, options);
    }

    /// <summary>Gives a model the rows and columns of a step's matrices that belong to its states.</summary>
    public static void Shape(this HorizonModel model, (Matrix<double> A, Matrix<double> B) step)
    {
        step.A.SubMatrix(0, model.States, 0, model.States).ToRowMajorArray().CopyTo(model.Transition(0));
        step.B.SubMatrix(0, model.States, 0, model.Legs).ToRowMajorArray().CopyTo(model.Input(0));
        model.Revision++;
    }

    /// <summary>By scaling and squaring; the package's own Exp works entry by entry.</summary>
    private static Matrix<double> Exponential(Matrix<double> matrix)
    {
        int squarings = Math.Clamp(Math.ILogB(matrix.InfinityNorm() + double.Epsilon) + 2, 0, 200);
        Matrix<double> scaled = matrix * Math.ScaleB(1, -squarings), identity = Matrix<double>.Build.DenseIdentity(matrix.RowCount), sum = identity;
        for (int term = 16; term > 0; term--)
            sum = identity + (scaled * sum / term);
        for (; squarings > 0; squarings--)
            sum *= sum;
        return sum;
    }
}
