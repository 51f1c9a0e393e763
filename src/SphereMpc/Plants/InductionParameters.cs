using System.Numerics;

namespace SphereMpc.Plants;

/// <summary>The T model of an induction machine, in Ω and H. The Γ and inverse-Γ models are those with one leakage zero.</summary>
internal sealed record InductionParameters(
    double StatorResistance, double RotorResistance, double StatorLeakage, double RotorLeakage, double Magnetizing, int PolePairs)
{
    public double StatorInductance => StatorLeakage + Magnetizing;

    public double RotorInductance => RotorLeakage + Magnetizing;

    /// <summary>The part of the rotor's flux that links the stator.</summary>
    public double Coupling => Magnetizing / RotorInductance;

    /// <summary>σ·Ls, which the converter sees.</summary>
    public double TransientInductance => StatorLeakage + (Coupling * RotorLeakage);

    /// <summary>dψr/dt = (j·ω − decay)·ψr + feed·i.</summary>
    public double RotorDecay => RotorResistance / RotorInductance;

    /// <inheritdoc cref="RotorDecay"/>
    public double RotorFeed => RotorResistance * Coupling;

    /// <summary>What the converter sees in series with the transient inductance.</summary>
    public double TransientResistance => StatorResistance + (Coupling * RotorFeed);

    /// <summary>The torque of one ampere across one weber of rotor flux.</summary>
    public double TorqueConstant => 1.5 * PolePairs * Coupling;

    /// <summary>The steady current, in the rotor flux's frame, that gives a torque at a stator flux; null past the pull-out torque.</summary>
    public Complex? SteadyCurrent(double torque, double statorFlux)
    {
        double stator = StatorInductance, product = torque / (TorqueConstant * Magnetizing);
        double discriminant = Math.Pow(statorFlux, 4) - Math.Pow(2 * stator * TransientInductance * product, 2);
        double direct = Math.Sqrt(((statorFlux * statorFlux) + Math.Sqrt(discriminant)) / 2) / stator;
        return discriminant < 0 ? null : new Complex(direct, product / direct);
    }
}
