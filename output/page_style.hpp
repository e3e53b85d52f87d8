#pragma once

#include <string_view>

namespace sonclust::detail {

/// Every rule is confined to the page's own element, and outweighs a notebook's rules for tables.
inline constexpr std::string_view kPageStyle = R"(
div.sonclust{box-sizing:border-box;max-width:908px;margin:0 auto;padding:20px 24px;background:#fff;color:#1f2933;
 font:15px/1.45 system-ui,Helvetica,Arial,sans-serif;text-align:left;overflow-wrap:break-word;
 -webkit-print-color-adjust:exact;print-color-adjust:exact}
div.sonclust h1{font-size:26px;line-height:1.2;font-weight:700;margin:0 0 8px;color:inherit}
div.sonclust h2{font-size:19px;font-weight:700;margin:30px 0 6px;color:inherit;break-after:avoid}
div.sonclust p,div.sonclust ul{margin:6px 0;color:inherit}
div.sonclust h2+p{break-after:avoid}
div.sonclust ul{padding-left:22px}
div.sonclust .note{color:#52606d;font-size:.88em}
div.sonclust .verdicts{display:flex;flex-wrap:wrap;gap:12px;margin:14px 0}
div.sonclust .verdict,div.sonclust .notices{flex:1 1 280px;padding:8px 14px;border-left:5px solid #9aa5b1;background:#f5f7fa;break-inside:avoid}
div.sonclust .verdict>b{font-size:16px}
div.sonclust .verdict p,div.sonclust .notices ul{font-size:14px;margin:2px 0}
div.sonclust .good{border-color:#0072b2;background:#eef6fb}
div.sonclust .poor{border-color:#d55e00;background:#fdf3ea}
div.sonclust figure{margin:10px 0;break-inside:avoid}
div.sonclust figure svg{display:block;width:100%;height:auto}
div.sonclust .wide{overflow-x:auto}
div.sonclust .long{max-height:560px;overflow-y:auto}
div.sonclust table{border-collapse:collapse;table-layout:auto;width:100%;margin:8px 0;font-size:13.5px;color:inherit}
div.sonclust table tr,div.sonclust table tbody tr:nth-child(n){background:none;break-inside:avoid}
div.sonclust table th,div.sonclust table td{padding:5px 8px;border:0;border-bottom:1px solid #e1e6eb;text-align:left;vertical-align:top;max-width:260px}
div.sonclust table thead th{position:sticky;top:0;background:#fff;border-bottom:2px solid #9aa5b1;vertical-align:bottom}
div.sonclust table .number{text-align:right;white-space:nowrap;font-variant-numeric:tabular-nums}
div.sonclust table .tight{white-space:nowrap}
div.sonclust table .traits{min-width:17em}
div.sonclust table svg{vertical-align:-2px}
div.sonclust .bar{display:inline-block;height:10px;margin-right:6px;background:#0072b2}
div.sonclust code{font:13px ui-monospace,Menlo,Consolas,monospace;background:none;color:inherit}
div.sonclust p code{white-space:nowrap}
div.sonclust pre{margin:8px 0;padding:10px 14px;background:#f5f7fa;color:inherit;white-space:pre-wrap;overflow-wrap:anywhere;break-inside:avoid}
@media print{
 div.sonclust{max-width:none;padding:0;font-size:13px}
 div.sonclust table{font-size:11.5px}
 div.sonclust .long,div.sonclust .wide{max-height:none;overflow:visible}
 div.sonclust table thead th{position:static}
}
)";

}  // namespace sonclust::detail
