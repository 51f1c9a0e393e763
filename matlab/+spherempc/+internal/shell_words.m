function [quoted, cleanup] = shell_words(words)
%SHELL_WORDS Quote words for sh or cmd, until CLEANUP is cleared.
%   Each goes into a variable of the environment. Neither shell expands a variable's value again, so %, $, & and
%   spaces need no escapes. No path on Windows has a double quote.
names = arrayfun(@(k) sprintf('SPHERE_MPC_WORD_%d', k), 1:numel(words), 'UniformOutput', false);
cleanup = onCleanup(@() cellfun(@(name) setenv(name, ''), names));
quoted = cell(size(words));
for k = 1:numel(words)
    word = words{k};
    if isstring(word), word = char(word); end
    if ~ischar(word) || isempty(word) || ~isrow(word) || (ispc && any(word == '"'))
        error('spherempc:input', 'A scenario, a folder or a side must be a name, as text.');
    end
    if ispc
        % A backslash before the closing quote would escape it.
        word = regexprep(word, '(\\+)$', '$1$1');
        quoted{k} = ['"%' names{k} '%"'];
    else
        quoted{k} = ['"$' names{k} '"'];
    end
    setenv(names{k}, word);
end
end
