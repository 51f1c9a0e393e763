using System.Runtime.CompilerServices;
using SphereMpc.Plants;

namespace SphereMpc.Control.Sides;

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
