using System.Text;
using SphereMpc.Cli;

// Units such as µs and N·m are not in every console's code page.
Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
using Stream input = Console.OpenStandardInput();
return App.Run(args, new Terminal(input, Console.Out, Console.Error) { ShowsProgress = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb" });
