using System.Numerics;

namespace SphereMpc.Prediction;

/// <summary>
/// Keeps Σ weightsᵢ·xᵢ between two bounds. The search takes only first moves after which that can still be done
/// for the next steps, or else those that miss it least.
/// </summary>
/// <param name="weights">One for each state, or for the first ones.</param>
/// <param name="lowest">Negative infinity for none.</param>
/// <param name="highest">Infinity for none.</param>
public sealed class StateLimit(IReadOnlyList<double> weights, double lowest, double highest)
{
    /// <summary>How many steps it looks ahead, up to one past the horizon. A value that the legs reach only through others needs more.</summary>
    public int Steps { get; init; } = 6;

    internal IReadOnlyList<double> Weights { get; } = [.. weights];

    internal double Lowest => lowest;

    internal double Highest => highest;

    /// <summary>What an excess is measured in.</summary>
    internal double Scale => new[] { Lowest, Highest }.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max() is double size and > 0 ? size : 1;

    /// <summary>Whether a state that keeps the model's other limits keeps this one too.</summary>
    internal bool IsImplied { get; init; }

    /// <summary>
    /// The limits on the three phases of one of the state's space vectors; none if the peak is infinite. Each is looked ahead
    /// on its own, so those that they imply between phases are added, which see that two cannot be held at once.
    /// </summary>
    internal static IEnumerable<StateLimit> OnPhases(int vector, double peak, int steps)
    {
        StateLimit Along(Complex axis, bool isImplied) =>
            new([.. new double[2 * vector], axis.Real, axis.Imaginary], -peak, peak) { Steps = steps, IsImplied = isImplied };
        Complex[] axes = [.. Enumerable.Range(0, double.IsFinite(peak) ? 3 : 0).Select(SpaceVector.Axis)];
        return [.. axes.Select(axis => Along(axis, false)), .. axes.Select((axis, phase) => Along((axis - axes[(phase + 1) % 3]) / 2, true))];
    }
}
