-- For wrk, with "-- FILE MEDIA PAUSE_MS": posts the file, and prints one line of results.
-- A file may hold several bodies with a zero byte between them, which are then sent in turn.
function init(args)
    local file = assert(io.open(args[1], "rb"))
    local requests, sent, pause = {}, 0, tonumber(args[3])
    wrk.method = "POST"
    wrk.headers["Content-Type"] = args[2]
    for body in file:read("*a"):gmatch("%Z+") do
        requests[#requests + 1] = wrk.format(nil, nil, nil, body)
    end
    file:close()
    -- wrk is fastest with one fixed request, and no calls to Lua.
    wrk.body = requests[1]:match("\r\n\r\n(.*)")
    if #requests > 1 then
        request = function()
            sent = sent + 1
            return requests[sent % #requests + 1]
        end
    end
    if pause > 0 then
        delay = function() return pause end
    end
end

function done(summary, latency)
    local e = summary.errors
    io.write(string.format('{"requests":%d,"seconds":%f,"p99_ms":%f,"failures":%d}\n',
        summary.requests, summary.duration / 1e6, latency:percentile(99) / 1e3,
        e.connect + e.read + e.write + e.status + e.timeout))
end
