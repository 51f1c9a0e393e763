using System.Text.RegularExpressions;

namespace SphereMpc.Studies;

/// <summary>Words a full disk. The system's own message names a staging file, which is gone by then.</summary>
internal static partial class FullDisk
{
    private const int NoSpace = 28, LinuxQuota = 122;
    private const int WindowsDiskFull = unchecked((int)0x80070070), WindowsHandleFull = unchecked((int)0x80070027);

    /// <summary>Null unless a full disk or quota caused the error.</summary>
    public static string? Describe(Exception? error, bool resumes) => error switch
    {
        null => null,
        IOException { HResult: NoSpace or LinuxQuota or WindowsDiskFull or WindowsHandleFull } =>
            $"There is no space left{Place(error.Message)}. Free some, then run the same command again."
            + (resumes ? " The finished cases are kept, and the sweep resumes from them." : ""),
        _ => Describe(error.InnerException, resumes),
    };

    private static string Place(string message) =>
        Folder().Match(message) is { Success: true } folder ? $" in {folder.Groups[1].Value}" : " on the disk";

    [GeneratedRegex(@"'(.+?)[/\\]\.sphere-mpc-[0-9a-f]{32}")]
    private static partial Regex Folder();
}
