using System;
using System.IO;
using System.Linq;
using System.Reflection;

/// <summary>A build task that takes plotly.js and its notices out of Plotly.NET's resources.</summary>
public sealed class ExtractPlotly : Microsoft.Build.Utilities.Task
{
    public string Library { get; set; }

    public string Script { get; set; }

    public string Notice { get; set; }

    public override bool Execute()
    {
        Assembly library = Assembly.LoadFile(Path.GetFullPath(Library));
        string licences = Read(library, ".min.js.LICENSE.txt"), script = Read(library, ".min.js");

        // The script's opening comment has Plotly's own licence, and the other file those of what it bundles.
        string banner = script.Substring(0, script.IndexOf("*/", StringComparison.Ordinal) + 2);
        Directory.CreateDirectory(Path.GetDirectoryName(Script));
        File.WriteAllText(Notice, banner + "\n\n" + licences);
        File.WriteAllText(Script, licences + script);
        return true;
    }

    private static string Read(Assembly library, string ending)
    {
        string name = library.GetManifestResourceNames().Single(one => one.EndsWith(ending, StringComparison.Ordinal));
        using (StreamReader reader = new StreamReader(library.GetManifestResourceStream(name)))
            return reader.ReadToEnd();
    }
}
