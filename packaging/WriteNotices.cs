using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Microsoft.Build.Framework;

/// <summary>A build task that assembles third-party notices from the packages' own metadata and files.</summary>
public sealed class WriteNotices : Microsoft.Build.Utilities.Task
{
    private readonly StringBuilder text = new StringBuilder();

    /// <summary>What is shipped from packages. An item's Notice metadata may name a further file to quote.</summary>
    public ITaskItem[] Files { get; set; }

    /// <summary>The project's own licence, whose terms are those of every package under MIT.</summary>
    public string Licence { get; set; }

    public string Destination { get; set; }

    public override bool Execute()
    {
        text.Append("sphere-mpc contains the packages below. Its own licence comes first.\n")
            .Append("The terms there also apply to each package marked MIT, with that package's copyright.\n");
        Quote(Licence);
        foreach (IGrouping<string, ITaskItem> package in Files.GroupBy(file => Nuspec(file.ItemSpec))
            .OrderBy(package => Path.GetFileName(package.Key), StringComparer.OrdinalIgnoreCase))
        {
            Describe(package.Key, package.Select(file => file.GetMetadata("Notice")).Where(path => path != ""));
        }
        if (!Log.HasLoggedErrors)
            File.WriteAllText(Destination, text.Replace("\r\n", "\n").ToString());
        return !Log.HasLoggedErrors;
    }

    private void Describe(string nuspec, IEnumerable<string> further)
    {
        XElement metadata = XDocument.Load(nuspec).Root.Elements().First();
        XElement Field(string name) => metadata.Element(metadata.Name.Namespace + name);
        void Line(string label, string name) =>
            text.Append(Field(name) == null ? "" : $"{label}: {Field(name).Value}\n");

        string package = $"{Field("id").Value} {Field("version").Value}", folder = Path.GetDirectoryName(nuspec);
        if (string.IsNullOrWhiteSpace(Field("license")?.Value))
        {
            Log.LogError($"The package {package} states no licence, so it cannot be shipped.");
            return;
        }
        text.Append($"\n{new string('=', 100)}\nPackage: {package}\n");
        Line("Licence", "license");
        IEnumerable<string> files = Directory.GetFiles(folder).Where(IsNotice).OrderBy(path => path).Concat(further);
        if (Field("license").Attribute("type")?.Value == "file")
            files = files.Prepend(Path.Combine(folder, Field("license").Value.Replace('\\', '/')));
        else
            Line("Terms", "licenseUrl");
        Line("Copyright", "copyright");
        Line("Authors", "authors");
        Line("Project", "projectUrl");
        foreach (string file in files.Distinct())
            Quote(file);
    }

    private void Quote(string path) =>
        text.Append($"\n--- {Path.GetFileName(path)}\n\n{File.ReadAllText(path).Trim()}\n");

    private static bool IsNotice(string path) =>
        Regex.IsMatch(Path.GetFileName(path), "^(licen[cs]e|copying|notice|third-?party)", RegexOptions.IgnoreCase);

    private static string Nuspec(string file)
    {
        for (DirectoryInfo folder = Directory.GetParent(file); folder != null; folder = folder.Parent)
        {
            if (folder.GetFiles("*.nuspec").FirstOrDefault() is FileInfo nuspec)
                return nuspec.FullName;
        }
        throw new InvalidDataException($"{file} is in no package, so its licence is unknown.");
    }
}
