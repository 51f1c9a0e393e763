using SphereMpc.Decoding;

namespace SphereMpc.Prediction;

internal static class Rollout
{
    /// <summary>A sequence's cost J by its definition: step the model, and add up errors and switching. It is slow, and for analysis.</summary>
    public static double Cost(this HorizonModel model, SequenceSpace space, double penalty, ReadOnlySpan<byte> sequence)
    {
        double[] state = [.. model.State], before = [.. space.Previous.Select(level => space.Levels[level])];
        double cost = 0;
        foreach ((int step, byte[] levels) in sequence.ToArray().Chunk(space.Width).Index())
        {
            double[] positions = [.. levels.Select(level => space.Levels[level])];
            model.Advance(step, state, positions);
            for (int output = 0; output < model.Outputs; output++)
            {
                double value = state.Select((entry, index) => entry * model.Output[(output * state.Length) + index]).Sum();
                cost += model.Weights[output] * Math.Pow(value - model.Reference(step)[output], 2);
            }
            cost += penalty * positions.Zip(before, (now, then) => (now - then) * (now - then)).Sum();
            before = positions;
        }
        double[] miss = [.. model.TerminalState.ToArray().Zip(state, (wanted, last) => last - wanted)];
        return cost + model.TerminalWeight.ToArray().Select((weight, at) => weight * miss[at / miss.Length] * miss[at % miss.Length]).Sum();
    }
}
