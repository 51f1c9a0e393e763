using System.Numerics;
using SphereMpc.Equations;
using SphereMpc.Plants;
using SphereMpc.Prediction;

namespace SphereMpc.Control.Laws;

/// <summary>The weights of an LCL filter's three errors. The voltage's is divided by √(L1/C) first, which makes it a current.</summary>
internal sealed record LclWeights(double ConverterCurrent, double CapacitorVoltage, double GridCurrent);

/// <summary>Power control through an LCL filter. Tracking all three of its states damps the resonance.</summary>
internal sealed class LclGridLaw(FilterParameters filter, GridParameters grid, GridControl control, LclWeights weights, int levels)
    : IControlLaw
{
    private const int Vectors = 3;

    public Converter Converter { get; } = Converter.ThreePhase("grid", levels);

    public LinearPrediction Describe(Side side)
    {
        Phasor converterCurrent = side.MeasurePhases(Signals.ConverterCurrents);
        Phasor capacitorVoltage = side.MeasurePhases(Signals.CapacitorVoltages);
        Phasor gridCurrent = side.MeasurePhases(Signals.GridCurrents);
        Phasor emf = side.MeasurePhases(Signals.GridVoltages, grid.Voltage).Named("grid_voltage");
        Phasor turn = Functions.Turn(grid.Speed * side.Options.SamplingPeriod);
        Phasor reference = PowerLaw.Reference(side, emf, grid, control, holdsLink: false).Current;
        reference = side.Observer.Trimmed(reference, gridCurrent, turn, filter.Inductance);

        // The steady state is linear in the grid's voltage and current.
        (Complex Current, Complex Capacitor, Complex Voltage) perVolt = filter.SteadyState(grid, 1, 0);
        (Complex Current, Complex Capacitor, Complex Voltage) perAmpere = filter.SteadyState(grid, 0, 1);
        Phasor[] wanted =
        [
            ((emf * perVolt.Current) + (reference * perAmpere.Current)).Named("converter_current_ref"),
            ((emf * perVolt.Capacitor) + (reference * perAmpere.Capacitor)).Named("capacitor_voltage_ref"),
            reference,
        ];

        LinearModel withGrid = Continuous().Discretize(side.Options.SamplingPeriod, side.Options.Discretization);
        LinearModel step = withGrid.Leading(2 * Vectors);
        Phasor emfAhead = side.Turning(emf, turn).Named("grid_voltage_ahead");
        double[] perVector = [weights.ConverterCurrent, weights.CapacitorVoltage * filter.Capacitance / filter.Inductance, weights.GridCurrent];
        return new LinearPrediction(
            LinearPrediction.Stack(converterCurrent, capacitorVoltage, gridCurrent),
            LinearModel.Times(step.A, 1),
            LinearModel.Times(step.B, side.LinkVoltage),
            LinearPrediction.Stack(Enumerable.Range(0, Vectors).Select(vector => emfAhead * withGrid.Coupling(vector, Vectors))),
            LinearPrediction.Stack(wanted.Select(now => side.Turning(now * turn, turn).Named("reference_ahead"))))
        {
            Weights = [.. perVector.SelectMany(weight => Enumerable.Repeat<Real>(weight * side.Options.CurrentWeight, 2))],
            SteadyVoltage = ((emf * perVolt.Voltage) + (reference * perAmpere.Voltage)).Named("steady_voltage"),
            VectorTurn = turn,
        };
    }

    /// <summary>The grid's voltage is a fourth, turning state while the step is worked out, and a drift afterwards.</summary>
    private LinearModel Continuous()
    {
        (double l1, double l2, double c, double rd) = (filter.Inductance, grid.Inductance, filter.Capacitance, filter.Damping);
        Complex[,] rates =
        {
            { -(filter.Resistance + rd) / l1, -1 / l1, rd / l1, 0 },
            { 1 / c, 0, -1 / c, 0 },
            { rd / l2, 1 / l2, -(grid.Resistance + rd) / l2, -1 / l2 },
            { 0, 0, 0, new Complex(0, grid.Speed) },
        };
        return LinearModel.OfSpaceVectors(rates, l1);
    }
}
