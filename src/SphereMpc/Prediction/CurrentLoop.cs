using SphereMpc.Equations;

namespace SphereMpc.Prediction;

/// <summary>The operating point of a three-phase current that the converter drives through an inductance.</summary>
/// <param name="Reference">The current that is wanted now, in A.</param>
/// <param name="Turn">exp(j·ω·Ts): how far that current and the steady voltage turn in a step.</param>
/// <param name="Inductance">What the converter sees, in H: along <see cref="Axis"/>, if that matters.</param>
public sealed record CurrentLoop(Phasor Reference, Phasor Turn, Real Inductance)
{
    /// <summary>The inductance across <see cref="Axis"/>, in H; null if it is the same.</summary>
    public Real? QuadratureInductance { get; init; }

    /// <summary>The unit vector of a salient machine's direct axis, now.</summary>
    public Phasor Axis { get; init; } = 1;
}
