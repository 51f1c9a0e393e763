namespace SphereMpc.Decoding;

/// <summary>The work of a search, and whether it ran to its end.</summary>
/// <param name="Nodes">Accepted branches, and other work that varies, in units of as much.</param>
/// <param name="Proven">False if the node budget stopped it, so that its list may miss the optimum.</param>
internal readonly record struct Effort(long Nodes, bool Proven)
{
    public static Effort None => new(0, true);

    public static Effort operator +(Effort left, Effort right) => new(left.Nodes + right.Nodes, left.Proven && right.Proven);
}

/// <summary>Lists the sequences of least uᵀQu + 2fᵀu, for the factored Q and the space that it was made with.</summary>
internal interface IDenseSearch
{
    /// <summary>Fills the list: with at least one sequence, unless it has a ceiling. What it holds on entry are feasible guesses at their true costs.</summary>
    Effort Search(LinearTerm linear, CandidateList list, long budget);

    static IDenseSearch Create(SearchMethod method, Hessian hessian, SequenceSpace space, bool anyScale) =>
        method == SearchMethod.Paper ? new PaperSearch(hessian, space) : new FastSearch(hessian, space, anyScale);
}
