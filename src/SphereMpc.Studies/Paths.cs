namespace SphereMpc.Studies;

/// <summary>Keeps an output from landing on an input.</summary>
internal static class Paths
{
    /// <summary>Whether two paths lead to one existing file, through any symbolic links.</summary>
    public static bool AreSame(string first, string second) => File.Exists(first) && File.Exists(second)
        && Resolve(first).Equals(Resolve(second), OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);

    private static string Resolve(string path)
    {
        string full = Path.GetFullPath(path);
        if (Path.GetDirectoryName(full) is not { } parent)
            return full;
        FileInfo entry = new(Path.Combine(Resolve(parent), Path.GetFileName(full)));
        return entry.LinkTarget is { } target ? Resolve(Path.Combine(entry.DirectoryName!, Path.TrimEndingDirectorySeparator(target))) : entry.FullName;
    }
}
