namespace SphereMpc.Studies;

/// <summary>A scenario and a grid over its keys, checked as far as they can be without running.</summary>
internal sealed class Sweep
{
    public const string SystemKey = "system";

    private const int MostProbes = 2000;

    /// <exception cref="InputException">A key is unknown, or no case is valid.</exception>
    public Sweep(Scenario scenario, SweepGrid grid)
    {
        (Scenario, Grid) = (scenario, grid);

        // The scenario alone need not be valid, so its keys are resolved in a case that is: one for each system.
        int systemKey = grid.Keys.Select(key => key.Key).ToList().IndexOf(SystemKey);
        Dictionary<string, IReadOnlyList<KeyEntry>> systems = [];
        InputException? refusal = null;
        for (int system = 0; system < (systemKey < 0 ? 1 : grid.Keys[systemKey].Values.Count); system++)
        {
            foreach (int[] places in grid.Sample(MostProbes).Select(grid.Places))
            {
                if (systemKey >= 0)
                    places[systemKey] = system;
                try
                {
                    IReadOnlyList<KeyEntry> keys = grid.Apply(scenario, places).Build().Keys;
                    systems[ValueList.Plain(keys.First(key => key.Key == SystemKey).Value!)] = [.. keys.ExceptBy(grid.Keys.Select(key => key.Key), key => key.Key)];
                    break;
                }
                catch (InputException error) when (HoldsForWholeSystem(error))
                {
                    refusal = error;
                    break;
                }
                catch (InputException error)
                {
                    refusal ??= new InputException($"{error.Message} {(grid.Count <= MostProbes ? "No case" : $"None of {MostProbes} cases from all over the grid")} is valid.", error);
                }
            }
        }
        FixedKeys = systems.Count > 0 ? systems : throw refusal!;
    }

    public Scenario Scenario { get; }

    public SweepGrid Grid { get; }

    /// <summary>For each system that has a valid case, the keys that are not varied, with the values that they take.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<KeyEntry>> FixedKeys { get; }

    private static bool HoldsForWholeSystem(InputException error) =>
        error.Message.Contains(": unknown key '", StringComparison.Ordinal) || error.Message.Contains($": {SystemKey} is ", StringComparison.Ordinal);
}
