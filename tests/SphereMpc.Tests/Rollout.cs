namespace SphereMpc.Tests;

internal static class Rollout
{
    /// <summary>A sequence's cost by its definition: step the model, and add up errors and switching.</summary>
    public static double Cost(HorizonModel model, SequenceSpace space, double penalty, byte[] sequence)
    {
        double[] state = [.. model.State], before = [.. space.Previous.Select(level => space.Levels[level])];
        double cost = 0;
        foreach (var (step, levels) in sequence.Chunk(space.Width).Index())
        {
            double[] positions = [.. levels.Select(level => space.Levels[level])];
            model.Advance(step, state, positions);
            for (int output = 0; output < model.Outputs; output++)
                cost += model.Weights[output] * Math.Pow(state.Select((x, i) => x * model.Output[(output * state.Length) + i]).Sum() - model.Reference(step)[output], 2);
            cost += penalty * positions.Zip(before, (now, then) => (now - then) * (now - then)).Sum();
            before = positions;
        }
        return cost;
    }
}
