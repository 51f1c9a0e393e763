using System.Text;

namespace SphereMpc.Studies;

/// <summary>The <c>figures</c> folder of an output: this time's charts, and none left from an earlier time.</summary>
internal static class FigureFolder
{
    public const string Name = "figures";

    /// <summary>Stages an SVG file for each chart, named after its title, and the removal of figures written earlier.</summary>
    public static void Write(StagedFolder folder, IEnumerable<Chart> charts)
    {
        foreach (string name in Earlier(folder.Target))
            folder.Remove(name);

        UniqueNames names = new('-');
        foreach (Chart chart in charts)
        {
            string name = names.Take(FileName.From(chart.Title)) + ".svg";
            folder.Write(Path.Combine(Name, name), SvgChart.Render(chart) + Signature(name));
        }
    }

    /// <summary>The figures written earlier, by their paths within the output folder.</summary>
    public static IEnumerable<string> Earlier(string directory) =>
        new DirectoryInfo(Path.Combine(directory, Name)) is { Exists: true } figures
            ? figures.EnumerateFiles("*.svg").Where(IsOurs).Select(file => Path.Combine(Name, file.Name))
            : [];

    /// <summary>It holds the file's name, so that a copy kept under another name is the user's.</summary>
    private static string Signature(string name) => $"<!-- sphere-mpc wrote {name}, and replaces or removes it when it next writes here. -->\n";

    private static bool IsOurs(FileInfo file)
    {
        byte[] signature = Encoding.UTF8.GetBytes(Signature(file.Name));
        if (file.LinkTarget is not null || file.Length < signature.Length)
            return false;
        try
        {
            using FileStream stream = file.Open(FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            byte[] ending = new byte[signature.Length];
            stream.Seek(-ending.Length, SeekOrigin.End);
            stream.ReadExactly(ending);
            return ending.SequenceEqual(signature);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
