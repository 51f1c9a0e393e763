using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SphereMpc.Decoding.Lattice;

/// <summary>
/// Turns a bound h on the lossless problem's remaining cost into one on the real problem's, where a = 1 − ρ. With M steps left
/// and the two problems' errors δ apart, the real cost is at least ((1 − t)·h − M·|δ|²/t) / κ², for any t between 0 and 1, with
/// κ² = 1 + ρ·(M − 1) + ρ²·M·(M − 1)/2. docs/search.md has the proof.
/// </summary>
internal sealed class LossBound(int horizon)
{
    private readonly Pinned<(double Share, double Doubt)> factors = new(horizon);
    private double loss = double.NaN;

    public void SetLoss(double rho)
    {
        if (rho == loss)
            return;
        loss = rho;

        // The best t is |δ|·√(M/h), which is a few ρ. The floor leaves room for the rounding of double precision.
        double t = Math.Clamp(3 * rho, 1e-9, 0.5);
        for (int step = 0; step < factors.Length; step++)
        {
            double left = factors.Length - step, growth = 1 + (rho * (left - 1)) + (rho * rho * left * (left - 1) / 2);
            factors[step] = ((1 - t) / growth, left / (t * growth));
        }
    }

    /// <summary>The part of h that counts, before a step.</summary>
    [MethodImpl(Lanes.Inline)]
    public double Share(int step) => factors[step].Share;

    /// <summary>What to take off for the gap between the two problems' errors.</summary>
    [MethodImpl(Lanes.Inline)]
    public double Doubt(int step, Vector128<double> gap) => factors[step].Doubt * Vector128.Sum(gap * gap);
}
