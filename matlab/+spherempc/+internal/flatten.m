function [keys, values] = flatten(settings)
%FLATTEN The dotted keys and the values of a nested struct, or of {KEY, VALUE, ...}.
keys = {};
values = {};
if isstruct(settings) && isscalar(settings)
    for name = fieldnames(settings)'
        value = settings.(name{1});
        if isstruct(value)
            [inner, found] = spherempc.internal.flatten(value);
            keys = [keys, strcat([name{1} '.'], inner)]; %#ok<AGROW>
            values = [values, found]; %#ok<AGROW>
        else
            keys{end + 1} = name{1}; %#ok<AGROW>
            values{end + 1} = value; %#ok<AGROW>
        end
    end
elseif iscell(settings) && mod(numel(settings), 2) == 0
    pairs = reshape(settings.', 2, []);
    if ~all(cellfun(@is_key, pairs(1, :)))
        error('spherempc:input', 'In {KEY, VALUE, ...}, each KEY must be dotted text, such as ''controller.horizon''.');
    end
    keys = cellfun(@char, pairs(1, :), 'UniformOutput', false);
    values = pairs(2, :);
elseif ~isempty(settings)
    error('spherempc:input', 'Give keys as one nested struct, or as {KEY, VALUE, ...}.');
end
end

function yes = is_key(key)
yes = (ischar(key) || isstring(key)) && ~isempty(regexp(char(key), '^\w+(\.\w+)*$', 'once'));
end
