using System.Runtime.CompilerServices;

namespace SphereMpc.Control.Stages;

/// <summary>Rolls out each of the K best for a user's cost.</summary>
internal sealed class UserStage(Planner planner, ISecondStageCost goal) : SecondStage([planner])
{
    private readonly double[] positions = new double[planner.Model.Steps * planner.Model.Legs];
    private readonly double[] states = new double[(planner.Model.Steps + 1) * planner.Model.States];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Choose(ReadOnlySpan<double> inputs)
    {
        HorizonModel model = planner.Model;
        (int legs, int size, int skipped) = (model.Legs, model.States, model.Steps - planner.Horizon);
        model.SkippedPositions.CopyTo(positions);
        model.SkippedState.CopyTo(states);
        model.State.CopyTo(states.AsSpan(skipped * size));
        planner.List(planner.Capacity);
        (int best, double least) = (0, double.PositiveInfinity);
        for (int rank = 0; rank < planner.Candidates.Count; rank++)
        {
            for (int step = 0; step < planner.Horizon; step++)
            {
                Span<double> move = positions.AsSpan((skipped + step) * legs, legs), next = states.AsSpan((skipped + step + 1) * size, size);
                for (int leg = 0; leg < legs; leg++)
                    move[leg] = planner.Space.Levels[planner.Candidates[rank][(step * legs) + leg]];
                states.AsSpan((skipped + step) * size, size).CopyTo(next);
                model.Advance(step, next, move);
            }
            double cost = goal.Evaluate(inputs, positions, states, planner.Cost(rank) - planner.Cost(0));
            if (cost < least)
                (best, least) = (rank, cost);
        }
        planner.Apply(planner.Candidates[best]);
    }
}
