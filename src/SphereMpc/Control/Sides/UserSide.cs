using System.Runtime.CompilerServices;

namespace SphereMpc;

/// <summary>Your own converter's linear prediction, for the first stage of a <see cref="SequentialMpc"/>.</summary>
public interface IPredictionModel
{
    /// <summary>Its shape, which is read once.</summary>
    ModelShape Shape { get; }

    /// <summary>Describes the horizon from this step's measurements. What it does not write keeps its last value.</summary>
    /// <param name="measurements">A value for each of the shape's measurements.</param>
    /// <param name="horizon">The model to fill, for all its steps.</param>
    void Predict(ReadOnlySpan<double> measurements, HorizonModel horizon);

    /// <summary>Forgets earlier steps, as an integrator or observer must: the simulator rehearses a few with made-up currents before a run.</summary>
    void Reset()
    {
    }
}

/// <summary>The sizes and inputs of an <see cref="IPredictionModel"/>.</summary>
/// <param name="Legs">The switch positions that it decides, at most 12.</param>
/// <param name="Levels">The ascending values that a position may take.</param>
/// <param name="States">The length of its state.</param>
/// <param name="Outputs">The number of tracked outputs.</param>
/// <param name="Measurements">The plant's signals that it and the second stage need, matched by name.</param>
public sealed record ModelShape(int Legs, IReadOnlyList<double> Levels, int States, int Outputs, IReadOnlyList<Signal> Measurements)
{
    /// <summary>The prefix of its positions in the trace. <c>machine</c> and <c>grid</c> give that part of the summary its switching frequency.</summary>
    public string Name { get; init; } = "converter";
}

/// <summary>Runs a user's model, and notices by itself when the matrices have changed.</summary>
internal sealed class UserSide(IPredictionModel user, ModelShape shape, MpcOptions options)
    : Side(new Converter(shape.Name, shape.Legs, [.. shape.Levels]), new HorizonModel(shape.States, shape.Legs, shape.Outputs, options.ModelSteps, varying: true))
{
    private double[] factored = [];

    public static UserSide Wire(IPredictionModel user, MpcOptions options, Wiring wiring)
    {
        ModelShape shape = user.Shape;
        Require.Between(shape.Legs, 1, StateSpace.MostLegs);
        Require.Between(shape.States, 1, 256);
        Require.Between(shape.Outputs, 1, 256);
        Require.Levels([.. shape.Levels]);
        Require.That(shape.Measurements.Count > 0 && shape.Measurements.CountBy(signal => signal.Name).All(name => name.Value == 1), "A model needs measurements, each named once.");
        wiring.Measure(shape.Measurements);
        UserSide side = new(user, shape, options);
        side.factored = new double[side.Model.Matrices.Length];
        return side;
    }

    public override void Reset() => user.Reset();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Predict(ReadOnlySpan<double> inputs, Span<double> reports)
    {
        user.Predict(inputs, Model);
        if (Model.Matrices.SequenceEqual(factored))
            return;
        Model.Matrices.CopyTo(factored);
        Model.Revision++;
    }
}
