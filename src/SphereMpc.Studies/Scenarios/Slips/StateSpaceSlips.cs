using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace SphereMpc.Studies;

/// <summary>A user's own model has no units, but a slip in it leaves the references out of the inputs' reach.</summary>
internal static class StateSpaceSlips
{
    private const double Margin = 3;

    public static void Check(UnitSlips slips)
    {
        KeyReader keys = slips.Keys;
        if ((keys.ValueOf("state_space.a"), keys.ValueOf("state_space.b"), keys.ValueOf("state_space.levels"), slips["reference.frequency_hz"])
            is not (Matrix<double> a, Matrix<double> b, double[] levels, double hertz and >= 0))
        {
            return;
        }
        Matrix<double> c = keys.ValueOf("state_space.c") as Matrix<double> ?? Matrix<double>.Build.DenseIdentity(a.RowCount);

        // Square waves between the outer levels give the largest fundamental.
        double most = levels.Max(Math.Abs);
        bool flagged = Unreachable("offset", 0, most) || Unreachable("amplitude", hertz, 4 / Math.PI * most);
        if (!flagged && Enumerable.Range(1, c.RowCount).Any(output => slips[$"reference.y{output}_amplitude"] > 0))
            slips.CheckSampling(hertz);

        bool Unreachable(string part, double frequency, double input)
        {
            Matrix<Complex> gains = c.ToComplex() * ((Matrix<Complex>.Build.DenseIdentity(a.RowCount) * new Complex(0, Math.Tau * frequency)) - a.ToComplex()).LU().Solve(b.ToComplex());
            return Enumerable.Range(0, c.RowCount).Any(row => (Key: $"reference.y{row + 1}_{part}", Reach: input * gains.Row(row).L1Norm()) is var (key, reach) && slips.Suspect(
                slips[key] > Margin * reach && slips[$"reference.y{row + 1}_weight"] > 0,
                key,
                $"at {frequency:g4} Hz the levels can drive that output to only {reach:g3}. Check that A and B are continuous, with time in s, and made from H and F, not mH and µF."));
        }
    }
}
