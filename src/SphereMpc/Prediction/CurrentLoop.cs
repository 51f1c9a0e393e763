using SphereMpc.Equations;

namespace SphereMpc.Prediction;

/// <summary>
/// Says that a prediction's first two states are a three-phase current, which the converter drives through an
/// inductance, and that any other state is slow. The look-ahead needs that.
/// </summary>
/// <param name="Reference">The current that is wanted now, in A.</param>
/// <param name="Turn">exp(j·ω·Ts): how far that current and the steady voltage turn in a step.</param>
/// <param name="Inductance">What the converter sees, in H: the least, if it depends on the direction.</param>
internal sealed record CurrentLoop(Phasor Reference, Phasor Turn, Real Inductance);
