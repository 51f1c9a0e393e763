namespace SphereMpc.Studies;

/// <summary>
/// The file that a setting's text names, if its key turns out to take a profile. It is read once, so every case of a sweep and
/// the resolved scenario have the same points whatever becomes of the file.
/// </summary>
internal sealed class ProfileFile
{
    private const int MostNeighbours = 1000;

    private readonly Lazy<CsvProfile?> content;
    private readonly string text, folder, workingFolder = Environment.CurrentDirectory;

    /// <summary>The text is FILE or FILE#COLUMN, and FILE is relative to the folder.</summary>
    public ProfileFile(string text, string folder, string key)
    {
        (this.text, this.folder) = (text.Trim(), folder);
        content = new(() => Locate() is var (path, column) ? new CsvProfile(path, column, key) : null);
    }

    /// <summary>What was read, if anything was.</summary>
    public CsvProfile? Loaded => content.IsValueCreated ? content.Value : null;

    /// <exception cref="InputException">The file is missing, damaged or ambiguous.</exception>
    public CsvProfile Read(Setting setting) => content.Value ?? throw setting.Refusal(Missing());

    private (string Path, string? Column)? Locate()
    {
        // A file's name and a column's may both hold a #.
        for (int end = text.Length; end > 0; end = text.LastIndexOf('#', end - 1))
        {
            string name = text[..end].TrimEnd();
            if (new[] { name, name.Replace('\\', '/') }.Select(PathOf).FirstOrDefault(File.Exists) is { } path)
                return (path, end + 1 < text.Length ? text[(end + 1)..].Trim() : null);
        }
        return null;
    }

    /// <summary>The path stays short for messages, unless a program has changed its working folder since.</summary>
    private string PathOf(string name) => Path.Combine(workingFolder == Environment.CurrentDirectory ? "" : workingFolder, folder, name);

    private string Missing()
    {
        if (text.Any(char.IsControl))
            return "a backslash in double quotes starts an escape. Write the path with forward slashes.";
        string path = PathOf(text.Split('#')[0].TrimEnd());
        string directory = Path.GetDirectoryName(path) is { Length: > 0 } parent ? parent : ".";
        IEnumerable<string> neighbours = Directory.Exists(directory) ? Directory.EnumerateFiles(directory, "*", new EnumerationOptions()).Take(MostNeighbours) : [];
        string advice = Spelling.Nearest(Path.GetFileName(path), neighbours.Select(file => Path.GetFileName(file))) is { } nearest
            ? $"Did you mean {TextFile.Shown(nearest)}?"
            : "Give a number, points such as [[time_s, value], [time_s, value]], or a CSV file.";
        return $"there is no file {Spelling.Excerpt(path, 300)}. {advice}";
    }
}
