namespace SphereMpc;

/// <summary>A setting that is in range, but does not fit the system or the other settings.</summary>
/// <param name="setting">The name of its property, by which a scenario finds its key.</param>
/// <param name="reason">Reads on from "but".</param>
internal sealed class SettingException(string setting, string reason) : ArgumentException($"{setting} is set, but {reason}")
{
    public string Setting => setting;

    public string Reason => reason;
}
