namespace SphereMpc.Decoding;

/// <summary>
/// The paper's Algorithms 1 and 2, corrected: K sphere decodings in a row, each without the sequences found before it.
/// It is the baseline, and stays plain on purpose.
/// </summary>
internal sealed unsafe class PaperSearch(Hessian hessian, SequenceSpace space) : IDenseSearch
{
    private readonly byte[] path = new byte[space.Length];

    // The incumbent and the one that it displaced, which bounds the next decoding.
    private readonly CandidateList incumbents = new(2, space.Length);
    private double offset, margin, ceiling;
    private long nodes, nodeBudget;
    private bool stopped;

    public Effort Search(LinearTerm linear, CandidateList list, long budget)
    {
        offset = linear.Offset;

        // A far centre makes distances huge and their last digits noise. They only prune, with this margin; true costs rank.
        margin = 1e-13 * offset;
        (nodes, nodeBudget, stopped) = (0, budget, false);
        incumbents.Clear(2);
        if (list.Count > 0)
            incumbents.Offer(list.Cost(0), list[0]);
        hessian.Round(linear.Centre, space, path);
        incumbents.Offer(hessian.Cost(linear, path, space.Levels), path);

        ceiling = list.Count == list.Wanted ? double.PositiveInfinity : list.Radius;
        list.Clear(list.Wanted);
        while (list.Count < list.Wanted && !stopped)
        {
            Decode(0, 0, linear, list);
            if (incumbents.Count == 0 || incumbents.Cost(0) >= ceiling)
                break;
            list.Offer(incumbents.Cost(0), incumbents[0]);
            DropBestIncumbent();
        }
        return new Effort(nodes, !stopped);
    }

    private double Radius => (incumbents.Count > 0 ? double.MinNative(incumbents.Cost(0), ceiling) : ceiling) + offset + margin;

    private void Decode(int index, double distance, LinearTerm linear, CandidateList found)
    {
        double target = hessian.Target(linear.Centre, path, index, space.Levels);
        (int lowest, int highest) = space.Choices(path, index);
        for (int level = lowest; level <= highest; level++)
        {
            double miss = space.Levels[level] - target;
            double reached = distance + (hessian.Pivots[index] * miss * miss);
            if (reached > Radius)
                continue;
            if (stopped |= nodes == nodeBudget)
                return;
            nodes++;
            path[index] = (byte)level;
            if (index < space.Length - 1)
                Decode(index + 1, reached, linear, found);
            else if (!found.Contains(path))
                incumbents.Offer(hessian.Cost(linear, path, space.Levels), path);
        }
    }

    private void DropBestIncumbent()
    {
        double? cost = incumbents.Count > 1 ? incumbents.Cost(1) : null;
        incumbents[incumbents.Count - 1].CopyTo(path);
        incumbents.Clear(2);
        if (cost is { } secondCost)
            incumbents.Offer(secondCost, path);
    }
}
