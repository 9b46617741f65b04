// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <cstdint>

#include "parallel/messages.h"
#include "parallel/threads.h"
#include "solvers/bddc/local_subdomains.h"
#include "solvers/system/terms.h"

namespace dealpw::internal
{
  namespace
  {
    using Owners = std::vector<unsigned int>;

    struct BlockWithOwners
    {
      Block block;
      double sort_key = 0;
      Owners owners;
    };

    struct UnorderedSubdomain
    {
      std::vector<Share> shares;
      std::vector<BlockWithOwners> blocks;
    };

    using UnorderedSubdomains = std::map<unsigned int, UnorderedSubdomain>;


    /** Send each share to the rank of its subdomain. */
    UnorderedSubdomains
    collect_shares(SplitMatrix &split)
    {
      std::map<unsigned int, std::vector<Share>> outgoing;
      for (Share &share : std::exchange(split.shares, {}))
        outgoing[split.ranks[share.subdomain]].push_back(std::move(share));
      UnorderedSubdomains unordered;
      for (Share &share :
           deliver_shares(split.communicator, std::move(outgoing)))
        unordered[share.subdomain].shares.push_back(std::move(share));
      return unordered;
    }


    void
    list_blocks(UnorderedSubdomain &contents)
    {
      std::vector<Block> blocks;
      for (const Share &share : contents.shares)
        blocks.insert(blocks.end(),
                      share.term.blocks.begin(),
                      share.term.blocks.end());
      std::sort(blocks.begin(), blocks.end());
      for (const Block &block : blocks)
        if (contents.blocks.empty() || contents.blocks.back().block < block)
          contents.blocks.push_back({block, 0, {}});
    }


    /**
     * Find the owners of each block. Every subdomain reports its blocks to
     * their home ranks, which answer with the list of all that reported the
     * block, and with its sort key.
     */
    void
    find_owners(const SplitMatrix &split, UnorderedSubdomains &unordered)
    {
      MessagesByRank claims;
      for (auto &[subdomain, contents] : unordered)
        {
          list_blocks(contents);
          for (const BlockWithOwners &entry : contents.blocks)
            {
              claims[entry.block.rank].write(entry.block.index);
              claims[entry.block.rank].write(subdomain);
            }
        }

      std::vector<Owners> owners(split.sort_keys.size());
      std::map<unsigned int, std::vector<unsigned int>> asked;
      for (auto &[rank, message] :
           deliver(split.communicator, std::move(claims)))
        while (message.has_more())
          {
            const auto index =
              asked[rank].emplace_back(message.read<unsigned int>());
            const auto subdomain = message.read<unsigned int>();
            Owners &list = owners[index];
            list.insert(std::upper_bound(list.begin(), list.end(), subdomain),
                        subdomain);
          }

      MessagesByRank answers;
      for (const auto &[rank, indices] : asked)
        for (const unsigned int index : indices)
          {
            answers[rank].write(split.sort_keys[index]);
            answers[rank].write_list(owners[index]);
          }
      answers = deliver(split.communicator, std::move(answers));

      for (auto &[subdomain, contents] : unordered)
        for (BlockWithOwners &entry : contents.blocks)
          {
            Message &answer = answers.at(entry.block.rank);
            entry.sort_key = answer.read<double>();
            entry.owners = answer.read_list<Owners>();
          }
    }


    void
    sort_into_globs(std::vector<BlockWithOwners> &blocks,
                    const std::size_t vertex_owners,
                    LocalSubdomain &subdomain)
    {
      std::sort(blocks.begin(), blocks.end(), [](const auto &a, const auto &b) {
        return std::tie(a.sort_key, a.block) < std::tie(b.sort_key, b.block);
      });

      std::map<Owners, std::size_t> glob_numbers;
      for (const auto &[block, sort_key, owners] : blocks)
        if (owners.size() == 1)
          subdomain.interior.push_back(block);
        else
          {
            const auto [entry, is_new] =
              glob_numbers.try_emplace(owners, glob_numbers.size());
            if (is_new)
              subdomain.globs.push_back(
                {owners, {}, 0, owners.size() >= vertex_owners});
            subdomain.globs[entry->second].blocks.push_back(block);
            subdomain.globs[entry->second].size += block.size;
          }
      std::stable_partition(subdomain.globs.begin(),
                            subdomain.globs.end(),
                            [](const Glob &glob) { return glob.is_vertex; });
    }


    void
    renumber_terms(std::vector<Share> &shares, LocalSubdomain &subdomain)
    {
      BlockMatrix &matrix = subdomain.matrix;
      std::vector<std::pair<Block, unsigned int>> numbers;
      const auto append = [&](const std::vector<Block> &blocks) {
        for (const Block &block : blocks)
          {
            numbers.emplace_back(block, matrix.sizes.size());
            matrix.sizes.push_back(block.size);
          }
      };
      append(subdomain.interior);
      matrix.n_interior = matrix.sizes.size();
      for (const Glob &glob : subdomain.globs)
        append(glob.blocks);
      std::sort(numbers.begin(), numbers.end());

      for (Share &share : shares)
        {
          BlockMatrix::Term term{std::move(share.term.matrix),
                                 share.weight,
                                 {}};
          for (const Block &block : share.term.blocks)
            term.blocks.push_back(std::lower_bound(numbers.begin(),
                                                   numbers.end(),
                                                   std::pair(block, 0U))
                                    ->second);
          matrix.terms.push_back(std::move(term));
        }

      // The order must not depend on the ranks that the terms came from.
      std::sort(matrix.terms.begin(),
                matrix.terms.end(),
                [](const auto &a, const auto &b) {
                  if (a.blocks != b.blocks)
                    return a.blocks < b.blocks;
                  return std::pair(a.weight, a.matrix->largest_entry()) <
                         std::pair(b.weight, b.matrix->largest_entry());
                });
    }
  } // namespace


  std::vector<LocalSubdomain>
  make_local_subdomains(SplitMatrix split,
                        const std::size_t vertex_owners,
                        const bool merge_equal_terms)
  {
    UnorderedSubdomains unordered = collect_shares(split);
    find_owners(split, unordered);

    EqualMatrices equal_matrices;
    std::vector<LocalSubdomain> subdomains;
    std::vector<UnorderedSubdomain *> sources;
    for (auto &[number, contents] : unordered)
      {
        if (merge_equal_terms)
          for (Share &share : contents.shares)
            share.term.matrix =
              equal_matrices.representative(share.term.matrix);
        subdomains.emplace_back().number = number;
        sources.push_back(&contents);
      }

    parallel_for(subdomains.size(), [&](const std::size_t i) {
      sort_into_globs(sources[i]->blocks, vertex_owners, subdomains[i]);
      renumber_terms(sources[i]->shares, subdomains[i]);
      *sources[i] = {};
    });
    return subdomains;
  }
} // namespace dealpw::internal
