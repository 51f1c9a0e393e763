using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SphereMpc.Decoding.Lattice;

/// <summary>One step of ε(k+1) = Carry·ε(k) + voltage + Drift, which costs εᵀ·Weight·ε.</summary>
internal struct PathStep
{
    public PlaneMap Carry, Weight;

    public Complex Drift;

    /// <summary>The sum of the drifts up to this one: how far the lossless ε is off the lattice after the step.</summary>
    public Complex Offset;

    /// <summary>What a voltage now adds to Σ 2·ēᵀ·Weight·ε over the rest of the horizon.</summary>
    public Complex Slope;

    /// <summary>The least of slope·voltage among the voltages in reach.</summary>
    public double LeastToll;

    [MethodImpl(Lanes.Inline)]
    public readonly double Toll(Vector128<double> voltage) => Vector128.Sum(Slope.Packed() * voltage) - LeastToll;
}

/// <summary>
/// A second space vector s, such as a rotor's flux, which starts at zero. Each step adds Coupling·s to the error e, and
/// makes s Keep·s + Feed·e.
/// </summary>
internal readonly record struct SlowVector(PlaneMap Coupling, PlaneMap Feed, PlaneMap Keep);
