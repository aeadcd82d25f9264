program Euclid;
var a, b: integer;

{ The greatest common divisor, by repeated remainders. }
function gcd(m, n: integer): integer;
var rest: integer;
begin
  while n <> 0 do
  begin
    rest := m mod n;
    m := n;
    n := rest
  end;
  gcd := m
end;

begin
  read(a, b);
  if gcd(a, b) = 1 then write('coprime')
  else write('divisor: ', gcd(a, b))
end.
