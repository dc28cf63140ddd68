using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Examples;

/// <summary>Holds every project to the floors that docs/architecture.md lists for it, as the compiler resolves its names.</summary>
public partial class FloorTests
{
    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    public static TheoryData<string> Projects =>
        [
            .. from top in (string[])["src", "samples"]
            from project in Directory.GetFiles(Repository.PathOf(top), "*.csproj", SearchOption.AllDirectories)
            select Relative(Repository.PathOf("."), project),
        ];

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_file_uses_its_own_floor_and_those_below_it(string project)
    {
        string folder = Path.GetDirectoryName(project)!.Replace('\\', '/'),
            root = Repository.PathOf(folder);

        // Files beside the project file are its top floor.
        List<string> floors = [.. ListedFloors(folder), ""];
        SyntaxTree[] trees =
        [
            .. from file in Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories)
            let name = Relative(root, file)
            where name.Split('/')[0] is not ("bin" or "obj")
            select CSharpSyntaxTree.ParseText(File.ReadAllText(file), new(LanguageVersion.Preview), name),
        ];
        Assert.All(trees.Select(FloorOf).Distinct(), floor => Assert.Contains(floor, floors));

        // Code reaches another floor only by naming a type or an extension method of it, so only such names are resolved.
        var floorsOfNames = trees
            .SelectMany(DeclaredNames, (tree, name) => (tree, name))
            .ToLookup(own => own.name, own => floors.IndexOf(FloorOf(own.tree)));
        var compilation = Compile(Path.GetFileNameWithoutExtension(project), trees);
        Assert.Empty(
            from tree in trees
            let model = compilation.GetSemanticModel(tree)
            from name in tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
            where floorsOfNames[name.Identifier.Text].Any(floor => floor > floors.IndexOf(FloorOf(tree)))
            let symbol = model.GetSymbolInfo(name).Symbol
            where symbol is not (null or INamespaceSymbol)
            from declaration in symbol.DeclaringSyntaxReferences
            where floors.IndexOf(FloorOf(declaration.SyntaxTree)) > floors.IndexOf(FloorOf(tree))
            select $"{tree.FilePath} uses {name} from {declaration.SyntaxTree.FilePath}"
        );
    }

    private static IEnumerable<string> DeclaredNames(SyntaxTree tree) =>
        tree.GetRoot()
            .DescendantNodes()
            .Select(node =>
                node switch
                {
                    BaseTypeDeclarationSyntax type => type.Identifier.Text,
                    DelegateDeclarationSyntax type => type.Identifier.Text,
                    MethodDeclarationSyntax method
                        when method.ParameterList.Parameters.Any(own => own.Modifiers.Any(SyntaxKind.ThisKeyword)) =>
                        method.Identifier.Text,
                    _ => null,
                }
            )
            .OfType<string>();

    private static CSharpCompilation Compile(string assembly, SyntaxTree[] trees) =>
        CSharpCompilation.Create(
            assembly,
            [.. trees, CSharpSyntaxTree.ParseText(ImplicitUsings, new(LanguageVersion.Preview))],
            from path in ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            where Path.GetFileNameWithoutExtension(path) != assembly
            select MetadataReference.CreateFromFile(path)
        );

    private static IEnumerable<string> ListedFloors(string project) =>
        from row in FloorRow().Matches(File.ReadAllText(Repository.PathOf("docs/architecture.md")))
        let path = row.Groups[1].Value
        where path.StartsWith(project + "/", StringComparison.Ordinal)
        select path[(project.Length + 1)..];

    private static string FloorOf(SyntaxTree tree) => tree.FilePath[..Math.Max(0, tree.FilePath.LastIndexOf('/'))];

    private static string Relative(string root, string path) => Path.GetRelativePath(root, path).Replace('\\', '/');

    [GeneratedRegex(@"^\| `([\w./]+)/` \|", RegexOptions.Multiline)]
    private static partial Regex FloorRow();
}
