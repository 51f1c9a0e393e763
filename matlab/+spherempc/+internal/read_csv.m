function columns = read_csv(path, text_columns)
%READ_CSV A struct of columns, with _ for a dot in a name. All but TEXT_COLUMNS are numbers, and NaN where empty.
text = spherempc.internal.read_text(path);
is_outside = mod(cumsum(text == '"'), 2) == 0;
ends = find(is_outside & (text == ',' | text == newline));
cells = arrayfun(@(from, to) unquote(text(from:to)), [1, ends(1:end - 1) + 1], ends - 1, 'UniformOutput', false);
cells = reshape(cells, find(text(ends) == newline, 1), []).';
columns = struct();
for k = 1:size(cells, 2)
    column = cells(2:end, k);
    if ~any(strcmp(cells{1, k}, text_columns)), column = str2double(column); end
    columns.(strrep(cells{1, k}, '.', '_')) = column;
end
end

function text = unquote(text)
if strncmp(text, '"', 1), text = regexprep(text(2:end - 1), '""', '"'); end
% The command guards text that a spreadsheet would take for a formula.
text = regexprep(text, '^''-', '-');
text = spherempc.internal.reword(text);
if isempty(text), text = ''; end
end
