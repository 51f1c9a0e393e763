using System.Text.Json.Nodes;

namespace SphereMpc.Studies;

/// <summary>What a search for λ found.</summary>
/// <param name="Side">The converter that was tuned.</param>
/// <param name="TargetHz">The wanted frequency.</param>
/// <param name="Closest">The nearest run that kept tracking or, if none did, that finished.</param>
/// <param name="LowestHz">The least frequency of such runs.</param>
/// <param name="HighestHz">The greatest.</param>
/// <param name="Trials">Every run, by rising λ.</param>
internal sealed record Tuning(string Side, double TargetHz, Trial Closest, double LowestHz, double HighestHz, IReadOnlyList<Trial> Trials)
{
    private const int Format = 1;
    private const double TolerancePercent = 2;

    public double MissPercent => 100 * ((Closest.SwitchingHz!.Value / TargetHz) - 1);

    public bool Reached => Closest.Fault is null && Math.Abs(MissPercent) <= TolerancePercent;

    /// <summary>Why the target was not reached; null if it was.</summary>
    public string? Shortfall => Reached ? null : $"{TomlText.Of(TargetHz)} Hz is out of reach. {Reason()}";

    public string ToJson() => new JsonObject
    {
        ["format"] = Format,
        ["side"] = Side,
        ["target_hz"] = TargetHz,
        ["reached"] = Reached,
        ["switching_penalty"] = Closest.Penalty,
        ["switching_hz"] = Closest.SwitchingHz,
        ["thd_percent"] = Closest.ThdPercent,
        ["lowest_hz"] = LowestHz,
        ["highest_hz"] = HighestHz,
        ["runs"] = new JsonArray([.. Trials.Select(trial => new JsonObject
        {
            ["switching_penalty"] = trial.Penalty,
            ["switching_hz"] = trial.SwitchingHz,
            ["thd_percent"] = trial.ThdPercent,
            ["fault"] = trial.Fault,
        })]),
    }.ToJsonString(SummaryJson.Layout) + "\n";

    private string Reason()
    {
        if (Closest.Fault is not null)
            return $"No λ keeps tracking, the closest included. {Closest.Fault} Check the scenario with run.";
        string range = $"While tracking, the {Side} side reaches {Readable.Number(LowestHz)} to {Readable.Number(HighestHz)} Hz";
        if (TargetHz > HighestHz)
            return $"{range}. For more, shorten controller.sampling_period_s.";
        if (TargetHz > LowestHz)
            return $"{range}, but it jumps past the target: none of {Trials.Count} runs came within {TolerancePercent} %. Another controller.horizon moves the jumps.";
        return Trials.FirstOrDefault(trial => trial.Fault is not null && trial.Penalty > Closest.Penalty) is { } beyond
            ? $"{range}. With λ = {TomlText.Of(beyond.Penalty)}: {beyond.Fault}"
            : $"{range}.";
    }
}
