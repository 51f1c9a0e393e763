using System.Numerics;
using System.Runtime.CompilerServices;
using SphereMpc.Plants;
using SphereMpc.Prediction;

namespace SphereMpc.Control.Sides;

/// <summary>One output's reference, offset + amplitude·cos(angle + phase), and the weight of its error.</summary>
internal sealed record OutputReference(Profile Offset, Profile Amplitude, double PhaseDegrees, double Weight);

/// <summary>Tracking for a user's own linear model, whose whole state is measured.</summary>
internal sealed class StateSpaceSide : Side
{
    private readonly int states, angle, firstOffset, firstReport;

    /// <summary>No reference goes past ±<paramref name="limit"/>.</summary>
    public StateSpaceSide(StateSpace system, IReadOnlyList<OutputReference> outputs, double frequencyHz, double limit, MpcOptions options, Wiring wiring)
        : base(new Converter("converter", system.B.ColumnCount, system.Levels), new HorizonModel(system.A.RowCount, system.B.ColumnCount, outputs.Count, options.ModelSteps))
    {
        Model.Shape(LinearModel.Discretize(system.A, system.B, options));
        system.C.ToRowMajorArray().CopyTo(Model.Output);
        outputs.Select(output => output.Weight).ToArray().CopyTo(Model.Weights);
        Phases = [.. outputs.Select(output => SpaceVector.Turn(double.DegreesToRadians(output.PhaseDegrees)))];
        (Turn, Limit) = (SpaceVector.Turn(Math.Tau * frequencyHz * options.SamplingPeriod), limit);
        states = wiring.Measure(system.States);
        angle = wiring.Follow(Signals.ReferenceAngle, new Profile((0, 0), (1e6, 1e6 * Math.Tau * frequencyHz)));
        (firstOffset, firstReport) = (wiring.Inputs.Count, wiring.Reports.Count);
        foreach ((Signal signal, OutputReference output) in system.Outputs.Zip(outputs))
        {
            wiring.Follow(new Signal($"{signal.Name}_offset", ""), output.Offset);
            wiring.Follow(new Signal($"{signal.Name}_amplitude", ""), output.Amplitude);
        }
        Array.ForEach(system.References, reference => wiring.Report(reference));
    }

    public Complex[] Phases { get; }

    public Complex Turn { get; }

    public double Limit { get; }

    public override void Reset()
    {
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Predict(ReadOnlySpan<double> inputs, Span<double> reports)
    {
        inputs.Slice(states, Model.States).CopyTo(Model.State);
        Complex now = SpaceVector.Turn(inputs[angle]);
        for (int output = 0; output < Phases.Length; output++)
        {
            // The sinusoid shrinks to fit, so that it keeps its shape.
            double offset = double.ClampNative(inputs[firstOffset + (2 * output)], -Limit, Limit), room = Limit - Math.Abs(offset);
            Complex swing = (now * Phases[output]).Scale(double.ClampNative(inputs[firstOffset + (2 * output) + 1], -room, room));
            reports[firstReport + output] = offset + swing.Real;
            for (int step = 0; step < Model.Steps; step++)
                Model.Reference(step)[output] = offset + (swing *= Turn).Real;
        }
    }
}
