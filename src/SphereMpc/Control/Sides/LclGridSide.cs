using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using SphereMpc.Plants;
using SphereMpc.Prediction;

namespace SphereMpc.Control.Sides;

/// <summary>The weights of an LCL filter's three errors. The voltage's is divided by √(L1/C) first, which makes it a current.</summary>
internal sealed record LclWeights(double ConverterCurrent, double CapacitorVoltage, double GridCurrent);

/// <summary>Power control through an LCL filter. Tracking all three of its states damps the resonance.</summary>
internal sealed class LclGridSide : Side
{
    private const int Vectors = 3;

    private readonly int converterCurrents, capacitorVoltages, gridCurrents, gridVoltages;

    public LclGridSide(FilterParameters filter, GridParameters grid, GridControl control, LclWeights weights, MpcOptions options, Wiring wiring, LinkSensor link)
        : base(link.Converter("grid"), new HorizonModel(2 * Vectors, 3, 2 * Vectors, options.ModelSteps))
    {
        (Filter, Grid, Turn) = (filter, grid, SpaceVector.Turn(grid.Speed * options.SamplingPeriod));
        (double l1, double l2, double c, double rd) = (filter.Inductance, grid.Inductance, filter.Capacitance, filter.Damping);

        // The grid's voltage is a fourth, turning state while the step is worked out, and a drift afterwards.
        Complex[,] rates =
        {
            { -(filter.Resistance + rd) / l1, -1 / l1, rd / l1, 0 },
            { 1 / c, 0, -1 / c, 0 },
            { rd / l2, 1 / l2, -(grid.Resistance + rd) / l2, -1 / l2 },
            { 0, 0, 0, new Complex(0, grid.Speed) },
        };
        (Matrix<double> A, Matrix<double> B) step = LinearModel.Discretize(rates, l1, link.Nominal, options);
        Model.Shape(step);
        DriftPerVolt = [.. Enumerable.Range(0, Vectors).Select(vector => new Complex(step.A[2 * vector, 2 * Vectors], step.A[(2 * vector) + 1, 2 * Vectors]))];
        double[] perVector = [weights.ConverterCurrent, weights.CapacitorVoltage * c / l1, weights.GridCurrent];
        for (int output = 0; output < Model.Outputs; output++)
            Model.Weights[output] = options.CurrentWeight * perVector[output / 2];
        converterCurrents = wiring.Measure(Signals.ConverterCurrents);
        capacitorVoltages = wiring.Measure(Signals.CapacitorVoltages);
        gridCurrents = wiring.Measure(Signals.GridCurrents);
        gridVoltages = wiring.Measure(Signals.GridVoltages);
        PowerLaw = new PowerLaw(grid, control, null, options.SamplingPeriod, wiring, link);
    }

    public FilterParameters Filter { get; }

    public GridParameters Grid { get; }

    public PowerLaw PowerLaw { get; }

    public Complex Turn { get; }

    /// <summary>What the grid's voltage at the start of a step adds to each state by its end.</summary>
    public Complex[] DriftPerVolt { get; }

    public override void Reset() => PowerLaw.Reset();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Predict(ReadOnlySpan<double> inputs, Span<double> reports)
    {
        Span<Complex> state = Model.VectorState, drifts = Model.VectorDrifts, references = Model.VectorReferences;
        state[0] = SpaceVector.FromPhases(inputs[converterCurrents..]);
        state[1] = SpaceVector.FromPhases(inputs[capacitorVoltages..]);
        state[2] = SpaceVector.FromPhases(inputs[gridCurrents..]);
        Complex emf = SpaceVector.FromPhases(inputs[gridVoltages..]), gridCurrent = PowerLaw.Update(inputs, reports, emf);
        (Complex current, Complex capacitor, SteadyVoltage) = Filter.SteadyState(Grid, emf, gridCurrent);
        Span<Complex> wanted = [current, capacitor, gridCurrent];
        for (int at = 0; at < drifts.Length; at += Vectors, emf *= Turn)
        {
            for (int vector = 0; vector < Vectors; vector++)
                (drifts[at + vector], references[at + vector]) = (DriftPerVolt[vector] * emf, wanted[vector] *= Turn);
        }
    }
}
