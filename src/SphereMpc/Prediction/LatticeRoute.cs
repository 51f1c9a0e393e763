using System.Numerics;
using System.Runtime.CompilerServices;
using SphereMpc.Decoding;
using SphereMpc.Decoding.Lattice;

namespace SphereMpc.Prediction;

/// <summary>Puts a first-order model of a three-level converter to the lattice search, in units of its pitch.</summary>
internal sealed class LatticeRoute(HorizonModel model, LatticeSearch search, double penalty)
{
    // Past these the table is too weak to beat a sphere decoder. Both are measured, and neither bears on exactness.
    public const double MostLoss = 0.2, MostPenalty = 1000;

    public LatticeSearch Search { get; } = search;

    /// <summary>What a cost of 1 on the lattice is in J.</summary>
    public double CostUnit { get; private set; }

    /// <summary>The route for a model as it is at the nominal link voltage, or null if the lattice is of no use to it.</summary>
    public static LatticeRoute? For(HorizonModel model, SequenceSpace space, double penalty) =>
        model.IsFirstOrder && space.Levels is [-1, 0, 1] && model.Decay is >= 1 - MostLoss and <= 1 && ClassesFor(model, penalty) is > 0 and int classes
            ? new(model, LatticeSearch.Create(space, classes), penalty)
            : null;

    /// <summary>A larger penalty lets the error roam further, and the torus must be wide enough to hold it. Zero if none is.</summary>
    public static int ClassesFor(HorizonModel model, double penalty) =>
        (penalty / (model.Weight * model.Pitch * model.Pitch)) switch { < 4 => 32, < 25 => 64, < 90 => 128, <= MostPenalty => 256, _ => 0 };

    /// <summary>Readies the search for the model as it is now, unless a sphere decoder would do better.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryPrepare()
    {
        (double decay, double pitch) = (model.Decay, model.Pitch);
        CostUnit = model.Weight * pitch * pitch;
        if (!(penalty <= MostPenalty * CostUnit))
            return false;
        ReadOnlySpan<Complex> drifts = model.VectorDrifts, references = model.VectorReferences;
        Complex before = model.Current;
        double perPitch = 1 / pitch;
        for (int step = 0; step < drifts.Length; step++)
        {
            Search.Path.SetDrift(step, (before.Scale(decay) + drifts[step] - references[step]).Scale(perPitch));
            before = references[step];
        }
        Search.Prepare(decay, penalty / CostUnit);
        return true;
    }
}
