using MathNet.Numerics.LinearAlgebra;

namespace SphereMpc.Prediction;

/// <summary>Solves the regulator equations: the course of a model's state that follows a signal w(k+1) = S·w(k) best.</summary>
/// <param name="Model">In steps.</param>
/// <param name="Output">C, with each row times the root of its weight.</param>
internal sealed record SteadyState(LinearModel Model, Matrix<double> Output)
{
    /// <summary>What an effort weighs beside the error. It picks one course where several follow equally well.</summary>
    private const double EffortWeight = 1e-10;

    /// <summary>The X of x = X·w with the least error C·x − wanted·w, where each step also adds push·w to x.</summary>
    /// <exception cref="SettingException">There is no steady course.</exception>
    public Matrix<double> Follow(Matrix<double> signal, Matrix<double> push, Matrix<double> wanted)
    {
        // The unknowns are X and U, column after column, under the constraint X·S − A·X − B·U = push.
        MatrixBuilder<double> build = Matrix<double>.Build;
        (int states, int legs, int size) = (Model.A.RowCount, Model.B.ColumnCount, signal.RowCount);
        Matrix<double> each = build.DenseIdentity(size);
        Matrix<double> dynamics = (signal.Transpose().KroneckerProduct(build.DenseIdentity(states)) - each.KroneckerProduct(Model.A))
            .Append(-each.KroneckerProduct(Model.B));
        Matrix<double> error = each.KroneckerProduct(Output).Append(build.Dense(size * Output.RowCount, size * legs));
        Matrix<double> cost = error.TransposeThisAndMultiply(error);
        cost += EffortWeight * (cost.InfinityNorm() + double.Epsilon) * build.DenseIdentity(cost.RowCount);
        Matrix<double> conditions = cost.Append(dynamics.Transpose()).Stack(dynamics.Append(build.Dense(size * states, size * states)));
        Vector<double> pull = error.TransposeThisAndMultiply(Vector<double>.Build.Dense(wanted.ToColumnMajorArray()));
        Vector<double> solution = conditions.LU().Solve(Vector<double>.Build.Dense([.. pull, .. push.ToColumnMajorArray()]));
        return solution.ForAll(double.IsFinite)
            ? build.DenseOfColumnMajor(states, size, solution.Take(states * size))
            : throw new SettingException(Riccati.Setting, "the model has no steady state at the frequency of its references or its sources.");
    }
}
