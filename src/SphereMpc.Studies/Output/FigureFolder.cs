using System.Text;

namespace SphereMpc.Studies;

/// <summary>The <c>figures</c> folder of an output: this time's charts, and none left from an earlier time.</summary>
internal static class FigureFolder
{
    public const string Name = "figures";

    /// <summary>Stages an SVG file for each chart, named after its title, and the removal of figures written earlier.</summary>
    public static void Write(StagedFolder folder, IEnumerable<Chart> charts)
    {
        string existing = Path.Combine(folder.Target, Name);
        if (Directory.Exists(existing))
        {
            foreach (FileInfo file in new DirectoryInfo(existing).EnumerateFiles("*.svg").Where(IsOurs))
                folder.Remove(Path.Combine(Name, file.Name));
        }

        UniqueNames names = new('-');
        foreach (Chart chart in charts)
        {
            string name = names.Take(FileName.From(chart.Title)) + ".svg";
            folder.Write(Path.Combine(Name, name), SvgChart.Render(chart) + Signature(name));
        }
    }

    /// <summary>It holds the file's name, so that a copy kept under another name is the user's.</summary>
    private static string Signature(string name) => $"<!-- sphere-mpc wrote {name}, and replaces or removes it when it next writes here. -->\n";

    private static bool IsOurs(FileInfo file)
    {
        byte[] signature = Encoding.UTF8.GetBytes(Signature(file.Name));
        if (file.LinkTarget is not null || file.Length < signature.Length)
            return false;
        try
        {
            using FileStream stream = file.OpenRead();
            byte[] ending = new byte[signature.Length];
            stream.Seek(-ending.Length, SeekOrigin.End);
            stream.ReadExactly(ending);
            return ending.SequenceEqual(signature);
        }
        catch (UnauthorizedAccessException)
        {
            return false;
        }
    }
}
