local Graph = {}
Graph.__index = Graph

function Graph.new(names)
  local self = setmetatable({}, Graph)
  self.edges = {}
  self.size = 0
  for _, name in ipairs(names) do
    self:add(name)
  end
  return self
end

function Graph:add(name)
  if not self.edges[name] then
    self.edges[name] = {}
    self.size = self.size + 1
  end
  return self.edges[name]
end

function Graph:link(from, to, cost)
  local edges = self:add(from)
  self:add(to)
  table.insert(edges, { to = to, cost = cost or 1 })
end

local function nearest(distances, done)
  local best = nil
  for name, distance in pairs(distances) do
    if not done[name] and (best == nil or distance < distances[best]) then
      best = name
    end
  end
  return best
end

function Graph:distances(start)
  local distances = { [start] = 0 }
  local done = {}
  local current = start
  while current do
    done[current] = true
    for _, edge in ipairs(self.edges[current]) do
      local known = distances[edge.to]
      local offered = distances[current] + edge.cost
      if known == nil or offered < known then
        distances[edge.to] = offered
      end
    end
    current = nearest(distances, done)
  end
  return distances
end

local function describe(name, distance)
  if distance == 0 then
    return name .. " is the start"
  elseif distance == 1 then
    return name .. " is next to it"
  else
    return string.format("%s is %d away", name, distance)
  end
end

local graph = Graph.new({ "a", "b", "c" })
graph:link("a", "b")
graph:link("b", "c", 2)
graph:link("a", "c", 5)
for name, distance in pairs(graph:distances("a")) do
  print(describe(name, distance))
end
