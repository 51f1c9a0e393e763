namespace SphereMpc.Decoding;

/// <summary>The f of a cost uᵀQu + 2fᵀu, and next to it the centre z that it gives with the factors of Q. Both are padded rows.</summary>
internal sealed unsafe class LinearTerm(Hessian hessian)
{
    private readonly Pinned<double> both = new(2 * hessian.Stride);

    public Span<double> Both => both.Span;

    public double* Values => both.Start;

    public double* Centre => both.Start + hessian.Stride;

    /// <summary>zᵀDz: the cost is the distance from the centre less this.</summary>
    public double Offset => hessian.Offset(Centre);

    public void FindCentre() => hessian.FindCentre(Values, Centre);
}
