using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using SphereMpc.Prediction;

namespace SphereMpc.Control;

/// <summary>
/// The proportional part of a PI loop behind a filter: feedback of all its states, by a linear-quadratic regulator with the
/// predictive controller's weights. That damps the resonance wherever it lies against the sampling.
/// </summary>
internal sealed class ActiveDamping
{
    private readonly HorizonModel model;
    private readonly Complex[] gains;

    /// <param name="model">One step of the filter, at the nominal link voltage.</param>
    /// <param name="linkVoltage">That voltage, in V.</param>
    /// <param name="resistance">The gain that the currents' errors are to have at low frequencies, in Ω.</param>
    public ActiveDamping(HorizonModel model, double linkVoltage, double resistance)
    {
        (this.model, Resistance) = (model, resistance);
        MatrixBuilder<double> build = Matrix<double>.Build;
        Matrix<double> transition = build.DenseOfRowMajor(model.States, model.States, model.Transition(0).ToArray());
        Matrix<double> input = build.DenseOfRowMajor(model.States, model.Legs, model.Input(0).ToArray());

        // On a plain inductor the gain is the root of the weights' ratio. Positions u make |v|² = Vdc²·|u|²/6.
        double penalty = (model.Weights[0] + model.Weights[^1]) * linkVoltage * linkVoltage / (6 * resistance * resistance);
        Matrix<double> cost = Riccati.Solve(transition, input, build.DenseOfDiagonalArray(model.Weights.ToArray()), penalty);
        Matrix<double> feedback = ((input.Transpose() * cost * input) + (penalty * build.DenseIdentity(model.Legs))).Solve(input.Transpose() * cost * transition);
        gains = [.. Enumerable.Range(0, model.States / 2).Select(vector => SpaceVector.FromPhases(feedback.Column(2 * vector).ToArray()).Scale(linkVoltage / 2))];
    }

    public double Resistance { get; }

    /// <summary>The reference less the state, for one of the filter's vectors.</summary>
    public Complex Error(Index vector)
    {
        int at = vector.GetOffset(gains.Length);
        return (model.VectorReferences[at] * model.Point.Turn.Conjugate()) - new Complex(model.State[2 * at], model.State[(2 * at) + 1]);
    }

    public Complex Voltage()
    {
        Complex sum = 0;
        for (int vector = 0; vector < gains.Length; vector++)
            sum += gains[vector] * Error(vector);
        return sum;
    }
}
